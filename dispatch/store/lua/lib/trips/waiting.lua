-- The trips that have no eligible driver, oldest first. The modules of serving/ go through them.
local products = require 'core.products'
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

-- The id and the `seq` of the product's oldest waiting trip after this one, if there is any.
function waiting.next_after(queue, product, seq)
  local trips = products.part_of(queue, queue.keys.waiting, product)
  local first = redis.call('ZRANGEBYSCORE', trips, '(' .. seq, '+inf', 'WITHSCORES', 'LIMIT', '0', '1')
  return first[1], first[1] and tonumber(first[2])
end

return waiting
