-- Swaps in every product's plan, whole. The log gets an event only if offers will now go elsewhere.
local events = require 'log.events'
local products = require 'core.products'
local write = require 'core.write'
local swap = {}

local function swap_layout(queue, product, plan, version)
  local bins, thresholds = products.named_for(product, 'bins'), products.named_for(product, 'thresholds')
  local before = redis.call('HMGET', queue.key, bins, thresholds)
  write.hset(queue, queue.key,
    products.named_for(product, 'layout'), plan.layout, bins, plan.bins, thresholds, plan.thresholds)
  if before[1] == plan.bins and before[2] == plan.thresholds then return end
  events.log_json(queue, 'plan_changed', '{"version":' .. version
    .. (product and ',"product":"' .. product .. '"' or '')
    .. ',"bins":' .. plan.bins .. ',"thresholds":' .. plan.thresholds .. '}')
end

-- `plan` has the arguments of set_plan.lua. The caller must then serve the waiting trips.
function swap.plan(queue, plan)
  write.hset(queue, queue.key, 'plan', plan.plan, 'plan_version', plan.version, 'planned_at', queue.wall_text,
    'plan_due_at', queue.now + queue.rules.replan_ms, 'estimates', plan.estimates, 'plan_failed', '0',
    'quiet_minutes', plan.quiet_minutes, 'product_plans', plan.product_plans,
    'product_estimates', plan.product_estimates)
  queue.layout = plan.layout
  swap_layout(queue, nil, plan, plan.version)
  for _, product in ipairs(queue.rules.products or {}) do
    swap_layout(queue, product, plan.product_layouts[product], plan.version)
  end
end

return swap
