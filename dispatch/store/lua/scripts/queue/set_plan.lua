#!lua
-- Swaps in a new plan, and takes the counts that went into its estimates off those that wait.
-- In:      a plan as `PlanChange.arguments` gives it, estimated_at, folded, tallied and shifts
-- Out:     ok
-- Refuses: plan_conflict (another plan came first)
-- Events:  fares_shifted, plan_changed, then offers of waiting trips
local change = require 'core.change'
local demand = require 'plan.demand'
local dispatch = require 'trips.dispatch'
local events = require 'log.events'
local swap = require 'plan.swap'
local write = require 'core.write'

return change.script(function(queue, args)
  if not swap.is_next(queue, args) then return 'plan_conflict' end

  for field, count in pairs(args.folded) do demand.subtract(queue, queue.keys.seen, field, count) end
  for field, count in pairs(args.tallied) do demand.subtract(queue, queue.keys.tally, field, count) end
  for _, shift in ipairs(args.shifts) do events.log(queue, 'fares_shifted', shift) end
  -- The clock may have stepped back since the claim.
  write.hset(queue, queue.key, 'estimated_at', math.min(args.estimated_at, queue.wall))
  swap.plan(queue, args)
  dispatch.serve_waiting(queue)
  return 'ok'
end)
