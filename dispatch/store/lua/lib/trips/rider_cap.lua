-- The cap on the trips of one rider's own token.
local attempts = require 'trips.attempts'
local limits = require 'core.limits'
local products = require 'core.products'
local records = require 'core.records'
local write = require 'core.write'
local rider_cap = {}

local function holds_a_driver(queue, trip)
  if trip.status ~= 'matched' then return trip.status == 'searching' end
  return not (trip.started_at or trip.completed_at) and queue.now - trip.matched_at < limits.RIDER_HOLD_MS
end

-- Forgets the trips that no longer count.
function rider_cap.is_reached(queue, rider_id, cap)
  local key, held = queue.keys.rider_trips_prefix .. rider_id, 0
  for _, trip_id in ipairs(redis.call('SMEMBERS', key)) do
    local trip = records.trip(queue, trip_id)
    if trip and trip.rider_id == rider_id and holds_a_driver(queue, trip) then
      held = held + 1
    else
      write.srem(queue, key, trip_id)
    end
  end
  return held >= cap
end

function rider_cap.count(queue, trip)
  local key, rules = queue.keys.rider_trips_prefix .. trip.rider_id, queue.rules
  write.sadd(queue, key, trip.trip_id)
  local search_ms = products.max_wait_ms(queue, trip.product) + attempts.patience(trip) * rules.offer_ms
  -- An earlier trip, of another product, may search for longer.
  write.pexpire(queue, key, math.max(search_ms + limits.RIDER_HOLD_MS, redis.call('PTTL', key)))
  records.note_expiring(queue, key)
end

return rider_cap
