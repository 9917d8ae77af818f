#!lua
-- The rider is dropped off. The trip stays `matched`, and so does its driver until they join or leave.
-- Final earnings are taken once, and may come later, since the driver's own call can't carry them.
-- In:      trip_id, actor (the driver, where the caller names one), own_token (the driver's own token is calling),
--          earnings
-- Out:     ok and the trip, for a repeat too
-- Refuses: unknown_trip, forbidden, completion_off, trip_not_matched, trip_ended, trip_not_started,
--          earnings_conflict
-- Events:  trip_completed, or earnings_set for a trip that was completed without them
local change = require 'core.change'
local counters = require 'log.counters'
local events = require 'log.events'
local records = require 'core.records'
local ride = require 'trips.ride'
local views = require 'core.views'

local function refusal(queue, trip, args)
  if args.actor and args.actor ~= trip.driver_id then return 'forbidden' end
  if trip.completed_at then
    return args.earnings and trip.earnings_are_final and args.earnings ~= trip.earnings and 'earnings_conflict'
  end
  if not ride.is_followed(queue, trip) then return 'completion_off' end
  if trip.status == 'searching' then return 'trip_not_matched' end
  if trip.status ~= 'matched' then return 'trip_ended' end
  return args.own_token and not trip.started_at and 'trip_not_started'
end

return change.script(function(queue, args)
  local trip = records.trip(queue, args.trip_id)
  if not trip then return 'unknown_trip' end
  local refused = refusal(queue, trip, args)
  if refused then return refused end

  local fields = { trip_id = trip.trip_id, driver_id = trip.driver_id, earnings = args.earnings }
  if not trip.completed_at then
    trip.completed_at = queue.now
    counters.add_for(queue, trip.product, 'completed_trips')
    events.log(queue, 'trip_completed', fields)
  elseif args.earnings and not trip.earnings_are_final then
    events.log(queue, 'earnings_set', fields)
  else
    return 'ok', views.trip, trip
  end
  if args.earnings then trip.earnings, trip.earnings_are_final = args.earnings, true end
  ride.finish(queue, trip)
  return 'ok', views.trip, trip
end)
