-- What a product's plan says of trips and places. layout.py describes a layout.
local caches = require 'core.cache'
local products = require 'core.products'
local shared = require 'shared'
local work = require 'core.work'
local layouts = {}

local function layout_of(queue, product)
  return caches.decode(queue.cache, products.named_for(product, 'layout'), products.layout_json(queue, product))
end

function layouts.bins(queue, product)
  return layout_of(queue, product).bins
end

-- The first bin whose drivers are expected to take the trip, or else the last.
function layouts.expected_bin(queue, trip)
  local layout = layout_of(queue, trip.product)
  for index, least in ipairs(layout.least or {}) do
    if trip.net_earnings >= least then return index end
  end
  return math.max(1, #layout.bins)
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

-- Direct FIFO starts at place ⌈n(w)⌉. A threshold is [worth, n(worth), places for each unit of worth below it].
function layouts.first_willing_place(queue, trip)
  local thresholds, place = thresholds_of(queue, trip.product), 0
  work.spend(queue, #thresholds / 20)
  for _, threshold in ipairs(thresholds) do
    if threshold[1] <= trip.net_earnings then break end
    place = threshold[2] + (threshold[1] - trip.net_earnings) * threshold[3]
  end
  return math.max(1, math.ceil(place - shared.PLACE_TOLERANCE))
end

return layouts
