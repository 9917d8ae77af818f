-- The JSON of replies, joined from the records' own text. store/views makes callers' views of it.
local clock = require 'core.clock'
local decline_limit = require 'drivers.decline_limit'
local products = require 'core.products'
local records = require 'core.records'
local standing = require 'drivers.standing'
local views = {}

local function record_json(queue, kind, key)
  return clock.record_on_wall(queue, kind, queue.texts[key] or redis.call('GET', key))
end

-- What is not stored goes inside a record's object, so that the reply keeps its shape: an older replica may have to
-- give it again for a repeated call.
local function with_members(members, json)
  return members == '' and json or '{' .. members .. string.sub(json, 2)
end

local function offer_json(queue, offer_id)
  if not offer_id then return 'null' end
  local counts = queue.rules.decline_limit > 0
    and records.offer(queue, offer_id).limit_since == decline_limit.since(queue)
  local json = record_json(queue, 'offer', queue.keys.offer_prefix .. offer_id)
  return counts and with_members('"decline_counts":true,', json) or json
end

-- The first two items of every list about a driver: their record, and their open offer.
function views.driver_and_offer(queue, driver)
  local json = record_json(queue, 'driver', queue.keys.driver_prefix .. driver.driver_id)
  return with_members(standing.members(queue, driver), json) .. ',' .. offer_json(queue, driver.offer_id)
end

function views.layout(queue, product)
  local json = products.layout_json(queue, product)
  if queue.paused then
    queue.pause_json = queue.pause_json or redis.call('HGET', queue.key, 'pause') or '{}'
    return with_members('"paused":true,"pause":' .. queue.pause_json .. ',', json)
  end
  return products.is_on_sale(queue, product) and json or with_members('"paused":true,', json)
end

-- 0 out of the line.
local function place(line, driver)
  local rank = driver.status == 'waiting' and redis.call('ZRANK', line, driver.driver_id)
  return rank and rank + 1 or 0
end

-- [driver, open offer, then for each of their products: place, length, layout of the plan]
function views.driver(queue, driver)
  local places = ''
  for _, product in ipairs(products.of(driver)) do
    local line = products.part_of(queue, queue.keys.line, product)
    places = places .. string.format(',%d,%d,', place(line, driver), redis.call('ZCARD', line))
      .. views.layout(queue, product)
  end
  return '[' .. views.driver_and_offer(queue, driver) .. places .. ']'
end

local function entry(queue, driver, lines)
  local json = '[' .. views.driver_and_offer(queue, driver)
  for _, product in ipairs(products.of(driver)) do
    lines[product] = lines[product] or products.part_of(queue, queue.keys.line, product)
    json = json .. string.format(',%d', place(lines[product], driver))
  end
  return json .. ']'
end

-- [an entry for each driver, {product: [length, layout of the plan]}]. An entry is [driver, open offer, their place
-- for each of their products], or null for an unknown one.
function views.drivers(queue, drivers)
  local entries, lines, sizes = {}, {}, {}
  for index, driver in ipairs(drivers) do entries[index] = driver and entry(queue, driver, lines) or 'null' end
  for product, line in pairs(lines) do
    sizes[#sizes + 1] = string.format('"%s":[%d,%s]', product, redis.call('ZCARD', line), views.layout(queue, product))
  end
  return '[[' .. table.concat(entries, ',') .. '],{' .. table.concat(sizes, ',') .. '}]'
end

-- [trip, its earliest open offer, any later ones…]
function views.trip(queue, trip)
  local offers = offer_json(queue, trip.offer_id)
  for _, offer_id in ipairs(trip.later_offers or {}) do offers = offers .. ',' .. offer_json(queue, offer_id) end
  return '[' .. record_json(queue, 'trip', queue.keys.trip_prefix .. trip.trip_id) .. ',' .. offers .. ']'
end

function views.number(_, number)
  return tostring(number)
end

return views
