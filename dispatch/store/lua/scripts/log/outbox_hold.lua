#!lua flags=allow-oom
-- Extends the lease on the webhook's batch, unless another worker has taken it.
-- In:      holder, lease_ms
-- Out:     ok and whether the caller still holds it
local change = require 'core.change'
local write = require 'core.write'

return change.timed_script(function(queue, args)
  local outbox = queue.keys.outbox
  if redis.call('HGET', outbox, 'holder') ~= args.holder then return 'ok', 'false' end
  write.hset(queue, outbox, 'held_until', queue.now + args.lease_ms)
  return 'ok', 'true'
end)
