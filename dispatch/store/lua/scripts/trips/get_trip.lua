#!lua flags=no-writes
-- In:      trip_id, actor (the rider, if a rider's token is calling), driver (likewise)
-- Out:     ok and the trip
-- Refuses: unknown_trip, forbidden
local queues = require 'core.queue'
local records = require 'core.records'
local views = require 'core.views'

return queues.script(function(queue, args)
  local trip = records.trip(queue, args.trip_id)
  if not trip then return 'unknown_trip' end
  if args.actor and args.actor ~= trip.rider_id then return 'forbidden' end
  if args.driver and args.driver ~= trip.driver_id then return 'forbidden' end
  return 'ok', views.trip(queue, trip)
end)
