-- A trip's open offers, in the order of their attempts: `offer_id`, and under overlap `later_offers` too.
-- At most one has a yes, which is held. It is then the last, and never the first.
local counters = require 'log.counters'
local events = require 'log.events'
local line = require 'drivers.line'
local news = require 'drivers.news'
local records = require 'core.records'
local strikes = require 'drivers.strikes'
local offers = {}

function offers.of(queue, trip)
  local open = { trip.offer_id and records.offer(queue, trip.offer_id) }
  for index, offer_id in ipairs(trip.later_offers or {}) do open[index + 1] = records.offer(queue, offer_id) end
  return open
end

-- How many of the queue's open offers are not their trip's first.
function offers.later_count(queue)
  return tonumber(redis.call('HGET', queue.keys.counters, 'later_offers')) or 0
end

function offers.open(queue, choice, driver, trip)
  records.save_offer(queue, choice.offer_id, {
    offer_id = choice.offer_id, trip_id = trip.trip_id, driver_id = driver.driver_id, position = choice.position,
    attempt = choice.attempt, bin = choice.bin, expires_at = queue.now + queue.rules.offer_ms,
    destination = trip.destination, earnings = trip.earnings, duration_minutes = trip.duration_minutes,
    net_earnings = trip.net_earnings, downtime = queue.downtime, product = trip.product, metadata = trip.metadata,
    below_floor = choice.past_auto_floor and 'automatic' or choice.past_floor and 'own',
    limit_since = strikes.limit_since(queue), pickup_zone = trip.pickup_zone,
  })
  line.take_out(queue, queue.keys.free, driver)
  driver.offer_id = choice.offer_id
  records.save_driver(queue, driver)
  if trip.offer_id then
    trip.later_offers = trip.later_offers or {}
    table.insert(trip.later_offers, choice.offer_id)
    counters.add(queue, 'later_offers')
  else
    trip.offer_id = choice.offer_id
  end
end

function offers.log_end(queue, offer, outcome, fields)
  fields.offer_id, fields.trip_id, fields.driver_id = offer.offer_id, offer.trip_id, offer.driver_id
  fields.product = offer.product
  events.log(queue, 'offer_' .. outcome, fields)
  counters.add_for(queue, offer.product, 'offers:' .. (offer.bin or 'none') .. ':' .. outcome)
end

local function unlist(queue, trip, offer_id)
  local later = trip.later_offers
  if trip.offer_id == offer_id then
    trip.offer_id = later and table.remove(later, 1)
  else
    local index = 1
    while later[index] ~= offer_id do index = index + 1 end
    table.remove(later, index)
  end
  if later then
    trip.later_offers = later[1] and later
    counters.add(queue, 'later_offers', '-1')
  end
end

-- The caller decides what becomes of the driver, and must move the trip on.
function offers.close(queue, offer, driver, trip, outcome, fields)
  offers.log_end(queue, offer, outcome, fields)
  records.save_offer(queue, offer.offer_id, { driver_id = offer.driver_id, outcome = outcome })
  unlist(queue, trip, offer.offer_id)
  driver.offer_id = nil
  news.offer_ended(queue, driver, offer, outcome, fields.reason)
  records.save_driver(queue, driver)
end

-- Withdraws the trip's offers after this attempt. That costs their drivers nothing.
function offers.withdraw_after(queue, trip, attempt, reason)
  for _, offer in ipairs(offers.of(queue, trip)) do
    if offer.attempt > attempt then
      local driver = records.driver(queue, offer.driver_id)
      offers.close(queue, offer, driver, trip, 'withdrawn', { reason = reason, accepted = offer.accepted })
      line.mark_free(queue, driver)
      if reason == 'taken_ahead' then
        counters.add(queue, offer.accepted and 'taken_ahead:accepted' or 'taken_ahead:unanswered')
      end
    end
  end
end

-- Ends the offer in the hand of a driver who is about to move. Returns its trip, for the caller to move on after.
function offers.drop(queue, driver, outcome, reason)
  if not driver.offer_id then return nil end
  local offer = records.offer(queue, driver.offer_id)
  local trip = records.trip(queue, offer.trip_id)
  if offer.accepted then
    offers.close(queue, offer, driver, trip, 'withdrawn', { reason = reason, accepted = true })
  elseif queue.now >= offer.expires_at then
    offers.close(queue, offer, driver, trip, 'expired', { missed = false })
  else
    offers.close(queue, offer, driver, trip, outcome, { reason = reason })
  end
  return trip
end

return offers
