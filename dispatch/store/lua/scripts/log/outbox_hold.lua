#!lua flags=allow-oom
-- Extends the lease on the webhook's batch, unless another worker has taken it.
-- In:      holder, lease_ms
-- Out:     ok and whether the caller still holds it
local change = require 'core.change'
local lease = require 'log.lease'

return change.timed_script(function(queue, args)
  if not lease.is_held_by(queue, '', args.holder) then return 'ok', 'false' end
  lease.grant(queue, '', args.holder, args.lease_ms)
  return 'ok', 'true'
end)
