#!lua
-- A driver's phone reports. One who is out of the line only learns that.
-- In:      driver_id, present (false outside the lot; absent if there is a lot and no position), vague (a position
--          was too vague to count), floor, auto_floor, revision
-- Out:     ok and the driver
-- Refuses: unknown_driver
-- Events:  floor_set; driver_away, or driver_returned and offers of waiting trips
local change = require 'core.change'
local dispatch = require 'trips.dispatch'
local records = require 'core.records'
local reports = require 'absence.reports'
local views = require 'core.views'

return change.script(function(queue, args)
  local driver = records.driver(queue, args.driver_id)
  if not driver then return 'unknown_driver' end
  if reports.take(queue, driver, args) then dispatch.serve_waiting(queue) end
  return 'ok', views.driver, driver
end)
