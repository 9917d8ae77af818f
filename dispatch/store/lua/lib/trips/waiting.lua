-- The trips that have no eligible driver, oldest first. A backlog is a look through them that one script could not
-- finish, and sweeps go on with it. `queue.backlog` is the `seq` of a trip: none that waits, up to that one, has an
-- eligible driver.
local events = require 'log.events'
local products = require 'core.products'
local records = require 'core.records'
local write = require 'core.write'
local waiting = {}

function waiting.count(queue)
  return redis.call('ZCARD', queue.keys.waiting)
end

function waiting.add(queue, trip)
  local key = queue.keys.waiting
  trip.waiting = true
  write.zadd(queue, key, trip.seq, trip.trip_id)
  if queue.products then write.zadd(queue, products.part_of(queue, key, trip.product), trip.seq, trip.trip_id) end
end

function waiting.remove(queue, trip)
  if not trip.waiting then return end
  local key = queue.keys.waiting
  trip.waiting = nil
  write.zrem(queue, key, trip.trip_id)
  if queue.products then write.zrem(queue, products.part_of(queue, key, trip.product), trip.trip_id) end
end

-- The oldest waiting trip after this one, among the products that have a free driver.
function waiting.next_after(queue, seq)
  local oldest_id, oldest_seq = nil, math.huge
  for _, product in ipairs(products.of(queue)) do
    local trips = products.part_of(queue, queue.keys.waiting, product)
    local first = redis.call('ZRANGEBYSCORE', trips, '(' .. seq, '+inf', 'WITHSCORES', 'LIMIT', '0', '1')
    local is_older = first[1] and tonumber(first[2]) < oldest_seq
    if is_older and redis.call('ZCARD', products.part_of(queue, queue.keys.free, product)) > 0 then
      oldest_id, oldest_seq = first[1], tonumber(first[2])
    end
  end
  return oldest_id and records.trip(queue, oldest_id)
end

function waiting.is_behind_backlog(queue, trip)
  return queue.backlog and trip.seq > queue.backlog
end

function waiting.mark_backlog(queue, after_seq)
  queue.backlog = after_seq
  write.hset(queue, queue.key, 'backlog', after_seq)
end

function waiting.start_backlog(queue, after_seq)
  waiting.mark_backlog(queue, after_seq)
  events.log(queue, 'backlog_started', { waiting_trips = waiting.count(queue) })
  -- A sweeper that is at work would otherwise sleep until its next pulse.
  write.spublish(queue, queue.keys.wake)
end

function waiting.clear_backlog(queue)
  queue.backlog = nil
  write.hdel(queue, queue.key, 'backlog')
  events.log(queue, 'backlog_cleared', { waiting_trips = waiting.count(queue) })
end

return waiting
