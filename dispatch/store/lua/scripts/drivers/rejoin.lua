#!lua
-- A driver moves to the tail. An offer in hand is declined, and a held yes is withdrawn.
-- In:      driver_id
-- Out:     ok and the driver
-- Refuses: unknown_driver, not_in_line
-- Events:  offer_declined or offer_withdrawn, driver_rejoined, then a held yes' match or the offers that follow
local change = require 'core.change'
local dispatch = require 'trips.dispatch'
local moves = require 'drivers.moves'
local offers = require 'trips.offers'
local records = require 'core.records'
local timers = require 'absence.timers'
local views = require 'core.views'

return change.script(function(queue, args)
  local driver = records.driver(queue, args.driver_id)
  if not driver then return 'unknown_driver' end
  if driver.status ~= 'waiting' then return 'not_in_line' end

  driver.missed = nil
  timers.note_call(queue, driver)
  local trip = offers.drop(queue, driver, 'declined', 'rejoined')
  moves.send_to_tail(queue, driver)
  if trip then dispatch.move_on(queue, trip) end
  dispatch.serve_waiting(queue)
  return 'ok', views.driver, driver
end)
