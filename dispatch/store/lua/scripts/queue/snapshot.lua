#!lua flags=no-writes
-- The queue's figures at one moment.
-- In:      revision
-- Out:     ok and [figures, plan, the other products' plans]
local line = require 'drivers.line'
local offers = require 'trips.offers'
local products = require 'core.products'
local queues = require 'core.queue'
local records = require 'core.records'
local waiting = require 'trips.waiting'

return queues.script(function(queue)
  local plan, planned_at, plan_failed, product_plans, pause, frozen_ms = unpack(
    redis.call('HMGET', queue.key, 'plan', 'planned_at', 'plan_failed', 'product_plans', 'pause', 'frozen_ms'))
  local keys, sizes, longest_waits_ms = queue.keys, {}, {}
  for _, product in ipairs(products.of(queue)) do
    sizes[product] = {
      redis.call('ZCARD', products.part_of(queue, keys.line, product)),
      redis.call('ZCARD', products.part_of(queue, keys.waiting, product)),
    }
    local oldest = waiting.next_after(queue, product, 0)
    longest_waits_ms[product] = oldest and queue.now - records.trip(queue, oldest).requested_at or 0
  end
  local waiting_trips = waiting.count(queue)
  local first_deadline = redis.call('ZRANGE', keys.deadlines, '0', '0', 'WITHSCORES')[2]
  return 'ok', '[' .. cjson.encode({
    length = line.length(queue),
    away = redis.call('ZCARD', keys.away),
    on_break = redis.call('ZCARD', keys.breaks),
    waiting_trips = waiting_trips,
    open_offers = redis.call('ZCARD', keys.deadlines) - waiting_trips + offers.later_count(queue),
    overdue_ms = first_deadline and math.max(0, queue.now - first_deadline) or 0,
    paused = queue.paused and true or false,
    pause = queue.paused and pause and cjson.decode(pause) or nil,
    sizes = sizes,
    longest_waits_ms = longest_waits_ms,
    downtime_ms = queue.downtime - (frozen_ms or 0),
    planned_at = planned_at - queue.step_back,
    plan_failed = plan_failed == '1',
    counters = redis.call('HGETALL', keys.counters),
  }) .. ',' .. plan .. ',' .. (product_plans or '{}') .. ']'
end)
