#!lua
-- A driver backs out after accepting, and has no place left. The search goes on without them.
-- In:      trip_id, actor (the driver, where the caller names one), own_token (the driver's own token is calling)
-- Out:     ok and the trip, for a repeat too
-- Refuses: unknown_trip, forbidden, trip_not_matched, trip_ended (too late)
-- Events:  trip_released, then the offers that follow
local backing_out = require 'trips.backing_out'
local change = require 'core.change'
local counters = require 'log.counters'
local dispatch = require 'trips.dispatch'
local ending = require 'trips.ending'
local events = require 'log.events'
local moves = require 'drivers.moves'
local news = require 'drivers.news'
local products = require 'core.products'
local records = require 'core.records'
local views = require 'core.views'

return change.script(function(queue, args)
  local trip = records.trip(queue, args.trip_id)
  if not trip then return 'unknown_trip' end

  -- A call that names no driver is a repeat only if nobody has accepted the trip since.
  if trip.released and (trip.released[args.actor or ''] or not (args.actor or trip.driver_id)) then
    return 'ok', views.trip, trip
  end
  if args.actor and args.actor ~= trip.driver_id then return 'forbidden' end
  if trip.status ~= 'matched' then return 'trip_not_matched' end

  local driver = records.driver(queue, trip.driver_id)
  local on_trip = driver and driver.trip_id == trip.trip_id
  if trip.started_at or trip.completed_at then return 'trip_ended' end
  if args.own_token and not (on_trip and backing_out.time_left(queue, trip)) then return 'trip_ended' end

  local was_theirs = driver and moves.has_trip(driver, trip)
  ending.unmatch(queue, trip, driver)
  if on_trip then moves.lose_trip(queue, driver, 'released') end
  if was_theirs then news.changed(queue, driver, args.own_token and 'released_by_driver' or 'released_by_platform') end
  events.log(queue, 'trip_released', {
    trip_id = trip.trip_id, driver_id = trip.driver_id,
    -- For an audit that starts after the match.
    requested_seq = trip.seq, net_earnings = trip.net_earnings, draws = trip.draws, had = trip.had,
    product = trip.product, exclude_drivers = trip.exclude_drivers,
  })
  counters.add_for(queue, trip.product, 'trips:released')
  trip.released = trip.released or {}
  trip.released[trip.driver_id] = true
  trip.status, trip.driver_id, trip.ticket, trip.matched_at = 'searching', nil, nil, nil
  trip.driver_metadata, trip.tickets_elsewhere = nil, nil
  trip.released_at, trip.give_up_at = queue.now, queue.now + products.max_wait_ms(queue, trip.product)
  dispatch.move_on(queue, trip)
  return 'ok', views.trip, trip
end)
