#!lua flags=no-writes
-- In:      driver_ids
-- Out:     ok and the drivers, as in core/views.lua
local queues = require 'core.queue'
local records = require 'core.records'
local views = require 'core.views'

return queues.script(function(queue, args)
  local drivers = {}
  for index, driver_id in ipairs(args.driver_ids) do drivers[index] = records.driver(queue, driver_id) end
  return 'ok', views.drivers(queue, drivers)
end)
