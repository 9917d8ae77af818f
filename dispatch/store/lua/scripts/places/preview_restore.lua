#!lua flags=no-writes
-- What restore.lua would do now.
-- In:      driver_id
-- Out:     ok and {position (left out if no place would come back), changes}
-- Refuses: unknown_driver, in_another_queue
local line = require 'drivers.line'
local products = require 'core.products'
local queues = require 'core.queue'
local records = require 'core.records'

-- For the product that a driver's reply gives the place of.
local function place_of(queue, driver, ticket)
  local served = products.of(driver)
  local product = products.is_among(served, 'standard') and 'standard' or served[1]
  local part = products.part_of(queue, queue.keys.line, product)
  return redis.call('ZCOUNT', part, '-inf', string.format('(%d', ticket)) + 1
end

return queues.script(function(queue, args)
  local driver = records.driver(queue, args.driver_id)
  if not driver then return 'unknown_driver' end
  local ticket = line.ticket_to_restore(queue, driver)
  local in_line = driver.status == 'waiting'
  if ticket and not in_line and redis.call('HEXISTS', queue.keys.standing, driver.driver_id) == 1 then
    return 'in_another_queue'
  end
  local holds_it = in_line and ticket == driver.ticket and not driver.away
  return 'ok', cjson.encode({
    position = ticket and place_of(queue, driver, ticket),
    changes = ticket ~= nil and not holds_it or line.is_banned(queue, driver),
  })
end)
