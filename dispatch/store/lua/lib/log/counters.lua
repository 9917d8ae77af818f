-- The counts behind a queue's stats and metrics.
local products = require 'core.products'
local write = require 'core.write'
local counters = {}

function counters.add(queue, counter, amount)
  write.hincrby(queue, queue.keys.counters, counter, amount or '1')
end

-- A product's counts are also part of the queue's. Those of 'standard' are what the others leave.
function counters.add_for(queue, product, counter)
  counters.add(queue, counter)
  if product then counters.add(queue, products.named_for(product, counter)) end
end

-- A driver leaves with no trip. They may serve several products, so these counts don't add up to the queue's.
function counters.add_departure(queue, driver)
  counters.add(queue, 'departures')
  if not queue.products then return end
  for _, product in ipairs(products.of(driver)) do counters.add(queue, 'departures:' .. product) end
end

function counters.observe(queue, histogram, bounds, milliseconds)
  local bucket = 1
  while bounds[bucket] and milliseconds > bounds[bucket] * 1000 do bucket = bucket + 1 end
  counters.add(queue, histogram .. ':' .. (bounds[bucket] or 'inf'))
  counters.add(queue, histogram .. ':sum_ms', milliseconds)
end

return counters
