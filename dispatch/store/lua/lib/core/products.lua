-- Each product sees the part of the line that can serve it. A queue that has never had products keeps no parts:
-- `queue.products` is then false, and the whole line is that of 'standard'.
local products = {}

local ONLY_STANDARD = { 'standard' }

function products.is_among(names, wanted)
  for _, name in ipairs(names) do
    if name == wanted then return true end
  end
  return false
end

-- Those of a driver, or of a queue. The list must not be changed.
function products.of(owner)
  return owner.products or ONLY_STANDARD
end

-- Of a product's counters, and of its fields in the queue's hash. Those of 'standard' are the queue's own.
function products.named_for(product, name)
  return product and product ~= 'standard' and product .. '/' .. name or name
end

-- The product's part of the line, of the free drivers or of the waiting trips.
function products.part_of(queue, key, product)
  return queue.products and key .. ':' .. (product or 'standard') or key
end

function products.layout_json(queue, product)
  if not product or product == 'standard' then return queue.layout end
  return redis.call('HGET', queue.key, product .. '/layout')
end

-- A product that is taken out of the rules keeps its part, for its drivers and its open trips.
function products.is_on_sale(queue, product)
  return product == 'standard' or products.is_among(queue.rules.products or {}, product)
end

function products.max_wait_ms(queue, product)
  local own = queue.rules.product_max_wait_ms
  return own and own[product] or queue.rules.max_wait_ms
end

return products
