#!lua
-- A rider cancels. Soon after a match, and before the start, that gives the driver their place back, even if they
-- have joined again.
-- In:      trip_id, actor (the rider, if a rider's token is calling), reason
-- Out:     ok and the trip, for a repeat too
-- Refuses: unknown_trip, forbidden, trip_ended
-- Events:  offer_withdrawn, trip_cancelled, driver_restored, driver_away, then offers of waiting trips
local change = require 'core.change'
local counters = require 'log.counters'
local demand = require 'plan.demand'
local dispatch = require 'trips.dispatch'
local elsewhere = require 'drivers.elsewhere'
local ending = require 'trips.ending'
local events = require 'log.events'
local feedback = require 'plan.feedback'
local limits = require 'core.limits'
local moves = require 'drivers.moves'
local news = require 'drivers.news'
local offers = require 'trips.offers'
local presence = require 'absence.presence'
local records = require 'core.records'
local views = require 'core.views'

local function settle_driver(queue, trip, driver)
  local on_trip = driver.status == 'matched' and driver.trip_id == trip.trip_id
  local joined_again = driver.status == 'waiting' and driver.last_trip_id == trip.trip_id
  local was_theirs = moves.has_trip(driver, trip)
  local restore_ms = math.max(trip.restore_ms or 0, queue.rules.restore_ms)
  local undone = not trip.started_at and queue.now - trip.matched_at < restore_ms
  if undone then ending.unmatch(queue, trip, driver) end
  local restores = (trip.restores or 0) + 1
  local has_claim = undone and restores <= limits.MAX_RESTORES and (joined_again or on_trip)
  if has_claim and not elsewhere.has_joined(queue, trip) then
    -- A join in between must not wipe the place's record clean.
    driver.restores, driver.declines, driver.declines_limit = restores, trip.declines, trip.declines_limit
    if driver.on_break or not driver.away then driver.grace_used, driver.back_at = trip.grace_used, trip.back_at end
    moves.restore(queue, driver, trip.ticket, { reason = 'trip_cancelled', trip_id = trip.trip_id })
    if on_trip then presence.await_return(queue, driver) end
  elseif was_theirs then
    if on_trip then moves.lose_trip(queue, driver, 'trip_cancelled') end
    news.changed(queue, driver, 'trip_cancelled')
  end
end

return change.script(function(queue, args)
  local trip = records.trip(queue, args.trip_id)
  if not trip then return 'unknown_trip' end
  if args.actor and args.actor ~= trip.rider_id then return 'forbidden' end
  if trip.status == 'cancelled' then return 'ok', views.trip, trip end
  if trip.status == 'unfulfilled' or trip.completed_at then return 'trip_ended' end

  if demand.take_back(queue, trip) then
    feedback.leave_out(trip)
  elseif trip.status == 'searching' then
    counters.add_for(queue, trip.product, 'abandoned_trips')
  end
  offers.withdraw_after(queue, trip, 0, 'trip_cancelled')
  ending.end_search(queue, trip, 'cancelled')
  trip.cancel_reason = args.reason
  events.log(queue, 'trip_cancelled', {
    trip_id = trip.trip_id, driver_id = trip.driver_id, reason = args.reason, started = trip.started_at ~= nil,
  })
  local driver = trip.driver_id and records.driver(queue, trip.driver_id)
  if driver then settle_driver(queue, trip, driver) end
  dispatch.serve_waiting(queue)
  return 'ok', views.trip, trip
end)
