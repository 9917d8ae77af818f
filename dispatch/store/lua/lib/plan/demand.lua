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
  if rounded_up and rounded_up > (tonumber(redis.call('HGET', queue.key, 'rounded_up')) or 0) then
    write.hset(queue, queue.key, 'rounded_up', rounded_up)
  end
end

return demand
