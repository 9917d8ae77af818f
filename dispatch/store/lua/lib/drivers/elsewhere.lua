-- A driver's stays in the airport's other queues. Each queue has its own clock, so they are told apart by ticket.
local clock = require 'core.clock'
local records = require 'core.records'
local shared = require 'shared'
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

local function began_after_match(queue, trip, other, stay)
  if trip.tickets_elsewhere then return stay.ticket ~= trip.tickets_elsewhere[other] end
  -- An older replica made the match, and kept no tickets.
  local now_there = clock.now(queue.wall, unpack(redis.call('HMGET', other, 'changed_at', 'skew')))
  return now_there - stay.joined_at <= queue.now - trip.matched_at
end

-- Whether the trip's driver has joined another of the airport's queues since the match.
function elsewhere.has_joined(queue, trip)
  for other, stay in pairs(stays(queue, trip.driver_id)) do
    if began_after_match(queue, trip, other, stay) then return true end
  end
  local standing = redis.call('HGET', queue.keys.standing, trip.driver_id)
  return standing and standing ~= queue.rules.name
end

return elsewhere
