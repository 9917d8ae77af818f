#!lua flags=no-writes
-- In:      driver_id
-- Out:     ok and the driver
-- Refuses: unknown_driver
local queues = require 'core.queue'
local records = require 'core.records'
local views = require 'core.views'

return queues.script(function(queue, args)
  local driver = records.driver(queue, args.driver_id)
  if not driver then return 'unknown_driver' end
  return 'ok', views.driver(queue, driver)
end)
