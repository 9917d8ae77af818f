#!lua
-- A driver declines an offer and keeps their place. The trip moves on.
-- In:      offer_id, actor (the driver, if a driver's token is calling)
-- Out:     ok and the driver, for a repeat too
-- Refuses: see trips/answer.lua
-- Events:  offer_declined, driver_rejoined at a decline limit, then a held yes' match or the offers that follow
local answer = require 'trips.answer'
local dispatch = require 'trips.dispatch'
local line = require 'drivers.line'
local offers = require 'trips.offers'
local strikes = require 'drivers.strikes'
local timers = require 'absence.timers'

return answer.script('declined', function(queue, offer, driver, trip)
  driver.missed = nil
  offers.close(queue, offer, driver, trip, 'declined', {})
  line.mark_free(queue, driver)
  strikes.count_decline(queue, driver, offer.limit_since)
  timers.note_call(queue, driver)
  dispatch.move_on(queue, trip)
  dispatch.serve_waiting(queue)
end)
