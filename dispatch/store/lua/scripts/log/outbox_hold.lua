#!lua flags=allow-oom
-- Extends the lease on the webhook's batch, unless another worker has taken it.
-- In:      holder, lease_ms
-- Out:     ok and whether the caller still holds it
local caches = require 'core.cache'
local calls = require 'core.call'
local clock = require 'core.clock'
local write = require 'core.write'

return calls.script(function(call, args)
  local outbox = caches.of(call.key).keys.outbox
  if redis.call('HGET', outbox, 'holder') ~= args.holder then return calls.reply(call, 'ok', 'false') end
  local now = clock.now(call.wall, unpack(redis.call('HMGET', call.key, 'changed_at', 'skew')))
  write.hset(call, outbox, 'held_until', now + args.lease_ms)
  return calls.reply(call, 'ok', 'true')
end)
