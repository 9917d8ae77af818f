-- Who gets a trip's next offer. Places are those of the trip's product, and nothing scans the line.
local attempts = require 'trips.attempts'
local mechanisms = require 'trips.mechanisms'
local products = require 'core.products'
local work = require 'core.work'
local choose = {}

-- The ranks, among free drivers, of those who have had the trip or may not get it, in order.
function choose.spent_ranks(queue, trip)
  local ranks, free = {}, products.part_of(queue, queue.keys.free, trip.product)
  for _, drivers in ipairs({ trip.had, trip.exclude_drivers }) do
    work.spend(queue, #drivers)
    for _, driver_id in ipairs(drivers) do ranks[#ranks + 1] = redis.call('ZRANK', free, driver_id) or nil end
  end
  table.sort(ranks)
  return ranks
end

local function eligible_ahead_of(line, free_drivers, place, spent)
  if place == 1 then return 0 end
  local ticket = redis.call('ZRANGE', line, place - 1, place - 1, 'WITHSCORES')[2]
  local free = redis.call('ZCOUNT', free_drivers, '-inf', '(' .. ticket)
  local eligible = free
  for _, rank in ipairs(spent) do
    if rank < free then eligible = eligible - 1 end
  end
  return eligible
end

-- Returns the fields of the choice, or nil if nobody is eligible. Adds the chosen driver's rank to `spent`, and
-- also returns where, and whether any other driver is left to ask.
function choose.driver(queue, trip, spent)
  local line = products.part_of(queue, queue.keys.line, trip.product)
  local free_drivers = products.part_of(queue, queue.keys.free, trip.product)
  local total = redis.call('ZCARD', free_drivers) - #spent
  if total == 0 or queue.paused then return nil end
  local length, mechanism = redis.call('ZCARD', line), mechanisms[queue.rules.mechanism]
  local first, last, bin = mechanism.range(queue, trip, length)
  if first > length then return nil end

  local ahead = eligible_ahead_of(line, free_drivers, first, spent)
  local eligible = (last == length and total or eligible_ahead_of(line, free_drivers, last + 1, spent)) - ahead
  local index, pick, draw = ahead, 'first', nil
  if not mechanism.draws then
    if eligible == 0 then return nil end
  elseif eligible > 0 then
    local bound
    draw, bound = attempts.next_draw(trip)
    index, pick = ahead + math.floor(draw * eligible / bound), 'drawn'
  elseif ahead < total then
    pick = 'nearest_behind'
  else
    index, pick = ahead - 1, 'nearest_ahead'
  end

  local rank, slot = index, 1
  while spent[slot] and spent[slot] <= rank do
    rank, slot = rank + 1, slot + 1
  end
  table.insert(spent, slot, rank)
  local driver_id = redis.call('ZRANGE', free_drivers, rank, rank)[1]
  return {
    driver_id = driver_id, position = redis.call('ZRANK', line, driver_id) + 1, queue_length = length,
    bin = bin, first = first, last = last, eligible = eligible, pick = pick, draw = draw, product = trip.product,
  }, slot, total > 1
end

-- For a chosen driver who is no longer free: those behind them move up a rank.
function choose.forget_rank(spent, slot)
  table.remove(spent, slot)
  for index = slot, #spent do spent[index] = spent[index] - 1 end
end

return choose
