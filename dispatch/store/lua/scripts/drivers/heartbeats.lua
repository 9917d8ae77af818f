#!lua
-- Several phones report, in order. It stops after a driver who comes back to waiting trips, so that it never
-- dispatches more than one heartbeat can. The caller sends the rest again.
-- In:      reports (each as for heartbeat.lua), revision
-- Out:     ok and the driver of each report that was taken, as in core/views.lua
-- Events:  as for heartbeat.lua
local change = require 'core.change'
local dispatch = require 'trips.dispatch'
local records = require 'core.records'
local reports = require 'absence.reports'
local views = require 'core.views'

return change.script(function(queue, args)
  local drivers = {}
  for index, report in ipairs(args.reports) do
    local driver = records.driver(queue, report.driver_id)
    drivers[index] = driver
    if driver and reports.take(queue, driver, report) and dispatch.serve_waiting(queue) then break end
  end
  return 'ok', views.drivers, drivers
end)
