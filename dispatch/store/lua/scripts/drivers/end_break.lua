#!lua
-- A driver ends their break. They are back, unless their reports show that they are away for another reason.
-- In:      driver_id
-- Out:     ok and the driver, also if they are on no break
-- Refuses: unknown_driver
-- Events:  break_ended, then driver_away, or driver_returned and offers of waiting trips
local breaks = require 'absence.breaks'
local change = require 'core.change'
local dispatch = require 'trips.dispatch'
local records = require 'core.records'
local views = require 'core.views'

return change.script(function(queue, args)
  local driver = records.driver(queue, args.driver_id)
  if not driver then return 'unknown_driver' end
  if not driver.on_break then return 'ok', views.driver, driver end

  -- Any call shows that the phone works. Where the queue has a lot, only a position shows where it is.
  if not queue.rules.has_lot then breaks.note_report(queue, driver, true) end
  breaks.finish(queue, driver)
  dispatch.serve_waiting(queue)
  return 'ok', views.driver, driver
end)
