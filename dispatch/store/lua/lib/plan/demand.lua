-- Counts requests, by the level of their net earnings, for the next plan's estimates.
local products = require 'core.products'
local records = require 'core.records'
local write = require 'core.write'
local demand = {}

-- A rider who asks again and again is one rider.
local function is_new_rider(queue, rider_id)
  local key = queue.keys.rider_prefix .. rider_id
  if redis.call('EXISTS', key) == 1 then return false end
  write.set(queue, key, '', 'PX', math.min(queue.rules.half_life_ms, queue.rules.retention_ms))
  records.note_expiring(queue, key)
  return true
end

-- `rounded_up` is how far the level lies above the trip's worth, in steps.
function demand.count_request(queue, trip, level, rounded_up)
  if not (level and queue.rules.live) or trip.rider_id and not is_new_rider(queue, trip.rider_id) then return end
  write.hincrby(queue, queue.keys.seen, products.named_for(trip.product, level), '1')
  trip.level = level
  if rounded_up and rounded_up > (tonumber(redis.call('HGET', queue.key, 'rounded_up')) or 0) then
    write.hset(queue, queue.key, 'rounded_up', rounded_up)
  end
end

-- A request that is cancelled before its first offer could run out is no demand. Returns whether this is one.
function demand.take_back(queue, trip)
  if queue.now - trip.requested_at >= queue.rules.offer_ms then return false end
  if trip.level then
    demand.subtract(queue, queue.keys.seen, products.named_for(trip.product, trip.level), 1)
    if trip.rider_id then write.unlink(queue, queue.keys.rider_prefix .. trip.rider_id) end
  end
  return true
end

-- A count can go below 0, where a plan has already taken in what is taken back.
function demand.subtract(queue, key, field, count)
  if write.hincrby(queue, key, field, -count) == 0 then write.hdel(queue, key, field) end
end

return demand
