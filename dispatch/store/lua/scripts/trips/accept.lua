#!lua
-- A driver says yes. They get the trip if no earlier offer of it is open; otherwise the yes is held.
-- In:      offer_id, actor (the driver, if a driver's token is calling)
-- Out:     ok and the driver, for a repeat too
-- Refuses: see trips/answer.lua
-- Events:  offer_withdrawn for each later offer, offer_accepted or offer_held, then offers of waiting trips
local answer = require 'trips.answer'
local attempts = require 'trips.attempts'
local counters = require 'log.counters'
local dispatch = require 'trips.dispatch'
local ending = require 'trips.ending'
local events = require 'log.events'
local offers = require 'trips.offers'
local records = require 'core.records'
local timers = require 'absence.timers'

local function hold(queue, offer, driver)
  records.save_offer(queue, offer.offer_id, offer)
  records.save_driver(queue, driver)
  timers.note_call(queue, driver)
  counters.add(queue, 'held_offers')
  events.log(queue, 'offer_held', { offer_id = offer.offer_id, trip_id = offer.trip_id, driver_id = driver.driver_id })
end

return answer.script('accepted', function(queue, offer, driver, trip)
  local overlapped = trip.later_offers
  driver.missed, driver.hidden = nil, nil
  if overlapped then offers.withdraw_after(queue, trip, offer.attempt, 'taken_ahead') end
  -- Later offers give back their attempts, so a search that goes on is the one that it would be with no overlap.
  attempts.rewind(trip, offer.attempt)
  if not overlapped then return ending.match(queue, trip, offer) end

  offer.accepted = true
  if trip.offer_id ~= offer.offer_id then hold(queue, offer, driver) end
  dispatch.move_on(queue, trip)
  dispatch.serve_waiting(queue)
end)
