#!lua
-- An operator has the queue forget its estimates and all that its plans have learned.
-- In:      by, revision, and a plan from the configured figures, as for set_plan.lua
-- Out:     ok
-- Refuses: plan_conflict (another plan came first)
-- Events:  plan_reset, plan_changed, then offers of waiting trips
local change = require 'core.change'
local dispatch = require 'trips.dispatch'
local events = require 'log.events'
local swap = require 'plan.swap'

return change.script(function(queue, args)
  if not swap.is_next(queue, args) then return 'plan_conflict' end
  events.log(queue, 'plan_reset', {})
  swap.forget_counts(queue)
  swap.plan(queue, args)
  dispatch.serve_waiting(queue)
  return 'ok'
end)
