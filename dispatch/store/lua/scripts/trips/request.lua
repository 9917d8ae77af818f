#!lua
-- A trip is requested, counted for the estimates, and offered.
-- In:      trip (with its draws; no earnings if the destination is unknown), level, rounded_up, revision,
--          cap (on the rider's trips, if their own token is calling)
-- Out:     created, or ok for a repeat, and the trip
-- Refuses: trip_conflict, unknown_product, unknown_destination, too_many_trips, too_many_waiting_trips
-- Events:  trip_requested, then offer_made (under overlap, as many as the plan says) or
--          trip_waiting
local attempts = require 'trips.attempts'
local backlog = require 'serving.backlog'
local change = require 'core.change'
local choose = require 'trips.choose'
local demand = require 'plan.demand'
local dispatch = require 'trips.dispatch'
local events = require 'log.events'
local feedback = require 'plan.feedback'
local layouts = require 'plan.layout'
local products = require 'core.products'
local records = require 'core.records'
local rider_cap = require 'trips.rider_cap'
local views = require 'core.views'
local waiting = require 'trips.waiting'

-- A full list turns away only a trip that would have to join it.
local function has_room(queue, trip)
  if waiting.count(queue) < queue.rules.max_waiting_trips then return true end
  return not backlog.holds_up(queue, trip) and choose.driver(queue, trip, choose.spent_ranks(queue, trip))
end

return change.script(function(queue, args)
  local trip, rules = args.trip, queue.rules
  local known = records.trip(queue, trip.trip_id)
  if known then
    if known.content ~= trip.content then return 'trip_conflict' end
    return 'ok', views.trip, known
  end
  if trip.product and not products.is_on_sale(queue, trip.product) then return 'unknown_product' end
  if not trip.earnings then return 'unknown_destination' end
  if args.cap and rider_cap.is_reached(queue, trip.rider_id, args.cap) then return 'too_many_trips' end
  attempts.start(trip)
  if not has_room(queue, trip) then return 'too_many_waiting_trips' end

  local bin = feedback.expect(queue, trip)
  events.log(queue, 'trip_requested', {
    trip_id = trip.trip_id, rider_id = trip.rider_id, destination = trip.destination, earnings = trip.earnings,
    duration_minutes = trip.duration_minutes, net_earnings = trip.net_earnings, draws = trip.draws,
    expected_bin = rules.overlap and bin, product = trip.product, exclude_drivers = trip.exclude_drivers,
    plan_logged = rules.overlap and layouts.is_logged(queue, trip.product), pickup_zone = trip.pickup_zone,
  })
  trip.status, trip.seq = 'searching', queue.seq
  trip.requested_at, trip.give_up_at = queue.now, queue.now + products.max_wait_ms(queue, trip.product)
  if args.cap then rider_cap.count(queue, trip) end
  demand.count_request(queue, trip, args.level, args.rounded_up)

  dispatch.move_on(queue, trip, rules.overlap and layouts.reach(queue, trip.product, bin))
  return 'created', views.trip, trip
end)
