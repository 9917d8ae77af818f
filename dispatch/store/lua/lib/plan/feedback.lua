-- Counts how the plan fares: drivers' answers, how trips end, and where drivers are matched. stored/tally.py describes
-- the fields.
local layouts = require 'plan.layout'
local products = require 'core.products'
local shared = require 'shared'
local write = require 'core.write'
local feedback = {}

-- So that no one driver can move the learned cost far.
local ANSWERS_IN_A_HALF_LIFE = 6
local RUNGS_IN_AN_E = shared.RUNGS_IN_A_DOUBLING / math.log(2)

local function count(queue, product, field)
  write.hincrby(queue, queue.keys.tally, products.named_for(product, field), '1')
end

local function take_turn(queue, driver)
  local half_life, spent_until = queue.rules.half_life_ms, math.max(driver.answers_until or 0, queue.now)
  spent_until = spent_until + math.floor(half_life / ANSWERS_IN_A_HALF_LIFE)
  if spent_until - queue.now > half_life then return false end
  driver.answers_until = spent_until
  return true
end

-- `answer` is 'yes', 'no' or 'missed'. The caller saves the driver.
function feedback.count_answer(queue, offer, driver, answer)
  -- A driver's floor has already answered such an offer, and a penalty forces yeses.
  if offer.below_floor or queue.rules.decline_limit > 0 or not take_turn(queue, driver) then return end
  local place = layouts.place_at_configured_cost(queue, offer.product, offer.net_earnings)
  if not place then return end
  if answer == 'missed' then return count(queue, offer.product, answer) end
  local rung = math.floor(math.log(place / offer.position) * RUNGS_IN_AN_E)
  rung = math.max(-shared.TOP_RUNG - 1, math.min(rung, shared.TOP_RUNG))
  count(queue, offer.product, string.format('%s:%d', answer, rung))
end

-- Returns the bin that is expected to take a new trip, and notes it for the trip's end where the plan has bins.
function feedback.expect(queue, trip)
  local bin, is_below = layouts.expected_bin(queue, trip)
  if bin > 0 then trip.expected_bin, trip.below_bins = bin, is_below end
  return math.max(1, bin)
end

-- `attempt` is the offer that was taken, or 0. Only a trip's first end counts.
function feedback.count_end(queue, trip, attempt)
  if not trip.expected_bin then return end
  local kind = trip.below_bins and 'spare' or 'end'
  count(queue, trip.product, string.format('%s:%d:%d', kind, trip.expected_bin, attempt))
  feedback.leave_out(trip)
end

-- A match moves up every line that the driver stands in, whichever product the trip is of.
function feedback.count_match(queue, driver)
  for _, product in ipairs(products.of(driver)) do
    local rank = redis.call('ZRANK', products.part_of(queue, queue.keys.line, product), driver.driver_id)
    -- A power of two must not be rounded into the rung below.
    local rung = rank and math.floor(math.log(rank + 1) * RUNGS_IN_AN_E + 1e-9)
    if rung then count(queue, product, string.format('match:%d', rung)) end
  end
end

-- By product. An older replica's plan has no pace, and leaves the tally to pile up for an unknown time.
function feedback.line_lengths(queue)
  local lengths = {}
  for _, product in ipairs({ 'standard', unpack(queue.rules.products or {}) }) do
    if layouts.has_pace(queue, product) then
      lengths[product] = redis.call('ZCARD', products.part_of(queue, queue.keys.line, product))
    end
  end
  return lengths
end

function feedback.leave_out(trip)
  trip.expected_bin, trip.below_bins = nil, nil
end

return feedback
