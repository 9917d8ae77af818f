#!lua flags=no-writes
-- What a join would find, for one product. Keep it in step with join.lua.
-- In:      product, driver_id (if a driver is asking)
-- Out:     ok and [the terms of a join, place, length, layout of the plan, plan]
-- Refuses: unknown_product
local clock = require 'core.clock'
local line = require 'drivers.line'
local pauses = require 'serving.pauses'
local products = require 'core.products'
local queues = require 'core.queue'
local records = require 'core.records'
local views = require 'core.views'

-- Returns the place, and the length of the product's line after the join. A driver in line keeps their ticket.
local function place_after_join(queue, product, driver)
  local part = products.part_of(queue, queue.keys.line, product)
  local length = redis.call('ZCARD', part)
  if not driver then return length + 1, length + 1 end
  local is_there = products.is_among(products.of(driver), product)
  return redis.call('ZCOUNT', part, '-inf', '(' .. driver.ticket) + 1, is_there and length or length + 1
end

return queues.script(function(queue, args)
  local product, driver_id = args.product, args.driver_id
  if not products.is_on_sale(queue, product) then return 'unknown_product' end

  local driver = driver_id and records.driver(queue, driver_id)
  local in_line = driver and driver.status == 'waiting'
  local terms = cjson.encode({
    products = queue.rules.products, has_lot = queue.rules.has_lot,
    full = not in_line and line.length(queue) >= queue.rules.capacity,
    closed = not in_line and pauses.is_closed(queue) and true or false,
    banned_until = driver and line.is_banned(queue, driver) and clock.to_wall(queue, driver.banned_until) or nil,
    elsewhere = driver_id and not in_line and redis.call('HGET', queue.keys.standing, driver_id) or nil,
  })
  local place, length = place_after_join(queue, product, in_line and driver)
  local plan = redis.call('HGET', queue.key, product == 'standard' and 'plan' or 'product_plans')
  return 'ok', '[' .. table.concat({ terms, place, length, views.layout(queue, product), plan }, ',') .. ']'
end)
