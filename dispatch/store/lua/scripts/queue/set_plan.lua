#!lua
-- Swaps in a new plan, and takes the counts that went into its estimates off the tally.
-- In:      version, plan, layout, bins, thresholds, estimates, quiet_minutes, estimated_at, folded; or failed
-- Out:     ok
-- Refuses: plan_conflict (another plan came first)
-- Events:  plan_changed, then offers of waiting trips
local change = require 'core.change'
local counters = require 'log.counters'
local dispatch = require 'trips.dispatch'
local swap = require 'plan.swap'
local write = require 'core.write'

return change.script(function(queue, args)
  if args.failed then
    write.hset(queue, queue.key, 'plan_failed', '1')
    counters.add(queue, 'plan_failures')
    return 'ok'
  end
  if redis.call('HGET', queue.key, 'plan_version') + 1 ~= args.version then return 'plan_conflict' end

  for field, folded in pairs(args.folded) do
    if write.hincrby(queue, queue.keys.seen, field, -folded) == 0 then write.hdel(queue, queue.keys.seen, field) end
  end
  write.hset(queue, queue.key, 'estimated_at', args.estimated_at)
  swap.plan(queue, args)
  dispatch.serve_waiting(queue)
  return 'ok'
end)
