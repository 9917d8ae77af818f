#!lua flags=allow-oom
-- Notes a failed try at a plan. It needs little, and runs on a full server, so that it works where planning does not.
-- In:      last_version (of the plan that was to be replaced; absent if the claim itself failed)
-- Out:     ok
local counters = require 'log.counters'
local queues = require 'core.queue'
local write = require 'core.write'

return queues.script(function(queue, args)
  local version, due_at = unpack(redis.call('HMGET', queue.key, 'plan_version', 'plan_due_at'))
  local is_replaced = args.last_version and args.last_version ~= tonumber(version)
  local is_early = not args.last_version and queue.now < (tonumber(due_at) or 0)
  if is_replaced or is_early then return 'ok' end
  write.hset(queue, queue.key, 'plan_failed', '1')
  counters.add(queue, 'plan_failures')
  return 'ok'
end)
