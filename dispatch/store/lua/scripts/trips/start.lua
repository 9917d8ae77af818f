#!lua
-- The rider is aboard. From now on no cancel gives a place back, and no release works.
-- In:      trip_id, actor (the driver, where the caller names one)
-- Out:     ok and the trip, for a repeat too
-- Refuses: unknown_trip, forbidden, trip_not_matched, trip_ended
-- Events:  trip_started
local change = require 'core.change'
local events = require 'log.events'
local records = require 'core.records'
local ride = require 'trips.ride'
local views = require 'core.views'

return change.script(function(queue, args)
  local trip = records.trip(queue, args.trip_id)
  if not trip then return 'unknown_trip' end
  if args.actor and args.actor ~= trip.driver_id then return 'forbidden' end
  if trip.started_at then return 'ok', views.trip, trip end
  if trip.status == 'searching' then return 'trip_not_matched' end
  if trip.status ~= 'matched' or trip.completed_at then return 'trip_ended' end

  ride.start(queue, trip)
  events.log(queue, 'trip_started', { trip_id = trip.trip_id, driver_id = trip.driver_id })
  return 'ok', views.trip, trip
end)
