#!lua flags=no-writes
-- A page of the line, or of one product's part of it. It ends early at the work limit.
-- In:      after (a ticket), limit, product
-- Out:     ok and [[driver, open offer]…, place of the first, length of the line, layout of the plan].
--          Where there are products, each driver comes with their places, as in core/views.lua.
-- Refuses: unknown_product
local limits = require 'core.limits'
local products = require 'core.products'
local queues = require 'core.queue'
local records = require 'core.records'
local views = require 'core.views'
local work = require 'core.work'

return queues.script(function(queue, args)
  if args.product and not products.is_among(products.of(queue), args.product) then return 'unknown_product' end

  local key, page = args.product and products.part_of(queue, queue.keys.line, args.product) or queue.keys.line, {}
  local driver_ids = redis.call('ZRANGEBYSCORE', key, '(' .. args.after, '+inf', 'LIMIT', '0', args.limit)
  for index, driver_id in ipairs(driver_ids) do
    local driver = records.driver(queue, driver_id)
    page[index] = queue.products and views.driver(queue, driver) or '[' .. views.driver_and_offer(queue, driver) .. ']'
    work.spend(queue, 3 + (queue.products and 5 * #products.of(driver) or 0) + #page[index] / limits.BYTES_IN_WORK)
    if not work.is_left(queue) then break end
  end
  return 'ok', string.format('[[%s],%d,%d,%s]', table.concat(page, ','),
    redis.call('ZCOUNT', key, '-inf', args.after) + 1, redis.call('ZCARD', key), views.layout(queue, 'standard'))
end)
