-- A driver's stays in the airport's other queues. Each queue has its own clock, so they are told apart by ticket.
local clock = require 'core.clock'
local records = require 'core.records'
local shared = require 'shared'
local work = require 'core.work'
local elsewhere = {}

-- The driver's last record in each, by the queue's key.
local function stays(queue, driver_id)
  local found = {}
  for _, other in ipairs(redis.call('HKEYS', queue.keys.airport_queues)) do
    if other ~= queue.key then
      found[other] = records.load(queue, other .. shared.SUFFIXES.driver_prefix .. driver_id) or nil
    end
  end
  return found
end

-- For a match to keep.
function elsewhere.tickets(queue, driver_id)
  local tickets = {}
  for other, stay in pairs(stays(queue, driver_id)) do tickets[other] = stay.ticket end
  return tickets
end

local function now_in(queue, other)
  return (clock.now(queue.wall, unpack(redis.call('HMGET', other, 'changed_at', 'skew'))))
end

local function began_after_match(queue, trip, other, stay)
  if trip.tickets_elsewhere then return stay.ticket ~= trip.tickets_elsewhere[other] end
  -- An older replica made the match, and kept no tickets.
  return now_in(queue, other) - (stay.imported_at or stay.joined_at) <= queue.now - trip.matched_at
end

-- Whether the trip's driver has joined another of the airport's queues since the match.
function elsewhere.has_joined(queue, trip)
  for other, stay in pairs(stays(queue, trip.driver_id)) do
    if began_after_match(queue, trip, other, stay) then return true end
  end
  local standing = redis.call('HGET', queue.keys.standing, trip.driver_id)
  return standing and standing ~= queue.rules.name
end

-- Whether the driver stands in another of the airport's queues, or has been matched in one within this time.
function elsewhere.has_gone(queue, driver_id, milliseconds)
  work.spend(queue, 2 * #redis.call('HKEYS', queue.keys.airport_queues))
  for other, stay in pairs(stays(queue, driver_id)) do
    if stay.status == 'matched' and now_in(queue, other) - stay.left_at < milliseconds then return true end
  end
  local standing = redis.call('HGET', queue.keys.standing, driver_id)
  return standing and standing ~= queue.rules.name
end

return elsewhere
