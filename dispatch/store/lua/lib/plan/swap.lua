-- Swaps in every product's plan, whole. The log gets an event only if offers will now fare otherwise.
local events = require 'log.events'
local layouts = require 'plan.layout'
local openings = require 'serving.openings'
local products = require 'core.products'
local write = require 'core.write'
local swap = {}

local function swap_layout(queue, product, plan, version)
  local function named(name) return products.named_for(product, name) end
  local before = swap.json(queue, product)
  write.hset(queue, queue.key, named('layout'), plan.layout, named('bins'), plan.bins,
    named('thresholds'), plan.thresholds, named('reach'), plan.reach, named('curve'), plan.curve,
    named('worths'), plan.worths)
  if not product then queue.layout = plan.layout end
  local after = swap.json(queue, product)
  if after == before then return end
  openings.note_places(queue, { product or 'standard' })
  events.log_json(queue, 'plan_changed', '{"version":' .. version .. ','
    .. (product and '"product":"' .. product .. '",' or '') .. after .. '}')
end

-- What an audit needs of one product's plan, as the inside of a JSON object. Nil before its first plan.
function swap.json(queue, product)
  local function named(name) return products.named_for(product, name) end
  local bins, thresholds, reach, worths = unpack(
    redis.call('HMGET', queue.key, named('bins'), named('thresholds'), named('reach'), named('worths')))
  if not bins then return nil end
  return '"bins":' .. bins .. ',"thresholds":' .. thresholds .. (reach and reach ~= '[]' and ',"reach":' .. reach or '')
    .. (layouts.is_logged(queue, product) and ',' .. string.sub(worths, 2, -2) or '')
end

function swap.is_next(queue, plan)
  return redis.call('HGET', queue.key, 'plan_version') + 1 == plan.version
end

-- For estimates that start again.
function swap.forget_counts(queue)
  write.unlink(queue, queue.keys.seen, queue.keys.tally)
  write.hset(queue, queue.key, 'estimated_at', queue.wall_text)
end

-- `plan` has the arguments of set_plan.lua. The caller must then serve the waiting trips.
function swap.plan(queue, plan)
  write.hset(queue, queue.key, 'plan', plan.plan, 'plan_version', plan.version, 'planned_at', queue.wall_text,
    'plan_due_at', queue.now + queue.rules.replan_ms, 'estimates', plan.estimates, 'plan_failed', '0',
    'quiet_minutes', plan.quiet_minutes, 'product_plans', plan.product_plans,
    'product_estimates', plan.product_estimates, 'feedback', plan.feedback)
  swap_layout(queue, nil, plan, plan.version)
  for _, product in ipairs(queue.rules.products or {}) do
    swap_layout(queue, product, plan.product_layouts[product], plan.version)
  end
end

return swap
