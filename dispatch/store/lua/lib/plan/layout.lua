-- What a product's plan says of trips and places. layout.py describes a layout.
local caches = require 'core.cache'
local products = require 'core.products'
local shared = require 'shared'
local work = require 'core.work'
local layouts = {}

local function layout_of(queue, product)
  return caches.decode(queue.cache, products.named_for(product, 'layout'), products.layout_json(queue, product))
end

function layouts.has_pace(queue, product)
  return layout_of(queue, product).pace ~= nil
end

-- True if the log holds all that an audit needs of the plan, or else nil. An older replica changes expected bins and
-- automatic floors with no event, so events that follow them say whether they can be checked.
function layouts.is_logged(queue, product)
  return layout_of(queue, product).logged
end

function layouts.bins(queue, product)
  return layout_of(queue, product).bins
end

-- The first bin whose drivers are expected to take the trip. Where there is none, it returns the last, and true.
function layouts.expected_bin(queue, trip)
  local layout = layout_of(queue, trip.product)
  for index, least in ipairs(layout.least or {}) do
    if trip.net_earnings >= least then return index end
  end
  return #layout.bins, true
end

-- For a list that the plan stores beside the layout, because replies have no use for it.
local function list_of(queue, product, name)
  local field = products.named_for(product, name)
  return caches.decode(queue.cache, field, redis.call('HGET', queue.key, field) or '[]')
end

-- Under overlap, how many offers are made at once for a trip that this bin is expected to take.
function layouts.reach(queue, product, bin)
  local learned = queue.rules.auto_margin and list_of(queue, product, 'reach')[bin]
  return learned or bin + (queue.rules.overlap_margin or 0)
end

-- n(w), the place from which a trip is worth taking. A threshold is [worth, n(worth), places for each unit of
-- worth below it].
local function place_for(thresholds, worth)
  local place = 0
  for _, threshold in ipairs(thresholds) do
    if threshold[1] <= worth then break end
    place = threshold[2] + (threshold[1] - worth) * threshold[3]
  end
  return place
end

-- Nil where a driver's place has no bearing on their offers, or no trip is known yet.
function layouts.place_at_configured_cost(queue, product, worth)
  local curve = list_of(queue, product, 'curve')
  return curve[1] and place_for(curve, worth)
end

function layouts.suggested_floor(queue, product, place)
  local layout = layout_of(queue, product)
  for index, floor in ipairs(layout.floors or {}) do
    if place <= layout.bins[index][2] then return floor end
  end
end

-- They can run to hundreds, so they are not part of the layout. A call reads them once, and pays for that.
local function thresholds_of(queue, product)
  local field = products.named_for(product, 'thresholds')
  queue.thresholds = queue.thresholds or {}
  if not queue.thresholds[field] then
    queue.thresholds[field] = cjson.decode(redis.call('HGET', queue.key, field))
    work.spend(queue, #queue.thresholds[field] / 2)
  end
  return queue.thresholds[field]
end

-- Direct FIFO starts at place ⌈n(w)⌉.
function layouts.first_willing_place(queue, trip)
  local thresholds = thresholds_of(queue, trip.product)
  work.spend(queue, #thresholds / 20)
  return math.max(1, math.ceil(place_for(thresholds, trip.net_earnings) - shared.PLACE_TOLERANCE))
end

return layouts
