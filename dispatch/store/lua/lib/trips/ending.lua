-- How a search ends, with a driver or without, and how a match comes undone.
local attempts = require 'trips.attempts'
local counters = require 'log.counters'
local elsewhere = require 'drivers.elsewhere'
local events = require 'log.events'
local feedback = require 'plan.feedback'
local moves = require 'drivers.moves'
local offers = require 'trips.offers'
local records = require 'core.records'
local shared = require 'shared'
local supply = require 'plan.supply'
local waiting = require 'trips.waiting'
local write = require 'core.write'
local ending = {}

function ending.end_search(queue, trip, status, reason)
  waiting.remove(queue, trip)
  write.zrem(queue, queue.keys.deadlines, trip.trip_id)
  counters.add_for(queue, trip.product, 'trips:' .. status)
  feedback.count_end(queue, trip, status == 'matched' and attempts.latest(trip) or 0)
  trip.status, trip.reason = status, reason
  -- A match can be released, and the search then goes on from where it stopped.
  if status ~= 'matched' then trip.draws, trip.had, trip.exclude_drivers = nil, nil, nil end
  records.save_trip(queue, trip)
end

function ending.give_up(queue, trip, reason)
  ending.end_search(queue, trip, 'unfulfilled', reason)
  events.log(queue, 'trip_unfulfilled', { trip_id = trip.trip_id, reason = reason, attempts = attempts.latest(trip) })
end

-- The offer has a yes, and is the trip's only open one. Its driver leaves the line with the trip.
function ending.match(queue, trip, offer)
  local driver, now, rules = records.driver(queue, offer.driver_id), queue.now, queue.rules
  -- A replica of format 1 lets a failover move the clock back.
  local match_ms, waited_ms = math.max(0, now - trip.requested_at), math.max(0, now - driver.joined_at)
  offers.close(queue, offer, driver, trip, 'accepted',
    { match_seconds = match_ms / 1000, waited_seconds = waited_ms / 1000 })
  counters.observe(queue, 'match', shared.MATCH_BOUNDS, match_ms)
  counters.observe(queue, 'wait', shared.WAIT_BOUNDS, waited_ms)

  feedback.count_match(queue, driver)
  moves.match(queue, driver, trip)
  trip.driver_id, trip.driver_metadata, trip.matched_at = driver.driver_id, driver.metadata, now
  -- The place as a cancel would give it back, and the time limits that the driver said yes under. Later
  -- rules can only lengthen those.
  trip.ticket, trip.restores = driver.ticket, driver.restores
  trip.declines, trip.declines_limit = driver.declines, driver.declines_limit
  trip.grace_used, trip.back_at = driver.grace_used, driver.back_at
  trip.restore_ms, trip.release_ms = rules.restore_ms, rules.release_ms
  trip.tickets_elsewhere = elsewhere.tickets(queue, driver.driver_id)
  queue.just_matched = trip
  ending.end_search(queue, trip, 'matched')
end

-- The trip was never driven. `driver` is false if their record has expired.
function ending.unmatch(queue, trip, driver)
  supply.count_unmatch(queue, driver, trip)
  if driver then moves.forget_trip(queue, driver, trip.trip_id) end
end

return ending
