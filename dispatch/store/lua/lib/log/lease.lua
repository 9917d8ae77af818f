-- Lets one worker at a time move a cursor in the log. Cursors lie in the outbox, each under its reader's `prefix`:
-- the webhook's is empty, and each archive has its own.
local write = require 'core.write'
local lease = {}

-- The milliseconds for which another worker still holds it, or nil.
function lease.left_to_another(queue, prefix, worker)
  local holder, held_until = unpack(redis.call('HMGET', queue.keys.outbox, prefix .. 'holder', prefix .. 'held_until'))
  return holder and holder ~= worker and tonumber(held_until) > queue.now and held_until - queue.now or nil
end

-- It may have run out, as long as nobody else has taken it.
function lease.is_held_by(queue, prefix, worker)
  return redis.call('HGET', queue.keys.outbox, prefix .. 'holder') == worker
end

function lease.grant(queue, prefix, worker, milliseconds)
  write.hset(queue, queue.keys.outbox, prefix .. 'holder', worker, prefix .. 'held_until', queue.now + milliseconds)
end

function lease.release(queue, prefix)
  write.hdel(queue, queue.keys.outbox, prefix .. 'holder', prefix .. 'held_until')
end

return lease
