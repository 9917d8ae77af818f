#!lua
-- A driver takes a break. An offer in hand is declined, and that counts toward a decline limit.
-- In:      driver_id
-- Out:     ok and the driver, for a repeat too
-- Refuses: unknown_driver, not_in_line, breaks_off, no_break_left, still_returning, offer_accepted
-- Events:  offer_declined, driver_rejoined at a decline limit, driver_away, then a held yes' match or the offers
--          that follow
local breaks = require 'absence.breaks'
local change = require 'core.change'
local dispatch = require 'trips.dispatch'
local offers = require 'trips.offers'
local records = require 'core.records'
local strikes = require 'drivers.strikes'
local views = require 'core.views'

return change.script(function(queue, args)
  local driver = records.driver(queue, args.driver_id)
  if not driver then return 'unknown_driver' end
  if driver.status ~= 'waiting' then return 'not_in_line' end
  if driver.on_break then return 'ok', views.driver, driver end
  if not queue.rules.break_ms then return 'breaks_off' end
  if breaks.left(queue, driver) == 0 then return 'no_break_left' end
  -- It would cost them the rest of their time to drive back.
  if driver.away == 'returning' then return 'still_returning' end
  local offer = driver.offer_id and records.offer(queue, driver.offer_id)
  if offer and offer.accepted then return 'offer_accepted' end

  local trip = offers.drop(queue, driver, 'declined', 'break')
  if trip then strikes.count_decline(queue, driver, offer.limit_since) end
  breaks.start(queue, driver)
  if trip then dispatch.move_on(queue, trip) end
  dispatch.serve_waiting(queue)
  return 'ok', views.driver, driver
end)
