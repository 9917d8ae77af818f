-- Counts drivers' arrivals for the next plan's estimates. A driver counts once, for each product that they serve,
-- until a trip of another product takes them. Only this file knows `arrived_again`, `earlier_products` and a trip's
-- `other_products`, which remember what to take back if a match is undone.
local products = require 'core.products'
local write = require 'core.write'
local supply = {}

local function add(queue, names, drivers)
  if not queue.rules.live then return end
  for _, product in ipairs(names) do
    write.hincrby(queue, queue.keys.seen, products.named_for(product, 'drivers'), drivers)
  end
end

-- The driver, who has been counted, is about to serve these products in place of their own.
function supply.count_products(queue, driver, names)
  add(queue, products.of(driver), '-1')
  add(queue, names, '1')
end

-- `before` is the record of their last stay, if that is still kept. One who left a moment ago is no arrival.
function supply.count_join(queue, driver, before)
  if before and before.status == 'matched' then
    driver.arrived_again, driver.earlier_products = true, before.products
  elseif before and queue.now - before.left_at <= queue.rules.half_life_ms then
    if queue.products then supply.count_products(queue, before, products.of(driver)) end
    return
  end
  add(queue, products.of(driver), '1')
end

-- The driver's other products lose them to this trip.
function supply.count_match(queue, driver, trip)
  driver.arrived_again, driver.earlier_products = nil, nil
  if not driver.products then return end
  local others = {}
  for _, product in ipairs(driver.products) do
    if product ~= (trip.product or 'standard') then others[#others + 1] = product end
  end
  add(queue, others, '-1')
  trip.other_products = others[1] and others
end

-- The driver never left the airport. So they are not lost to their other products, and a new join was no arrival.
function supply.count_unmatch(queue, driver, trip)
  add(queue, trip.other_products or {}, '1')
  trip.other_products = nil
  if driver and driver.arrived_again and driver.last_trip_id == trip.trip_id then
    add(queue, driver.earlier_products or { 'standard' }, '-1')
    driver.arrived_again = nil
  end
end

return supply
