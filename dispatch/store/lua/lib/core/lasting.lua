-- Lists the records that outlast `retention_seconds`, so that deleting the queue can erase them too. The stream of
-- expiring keys forgets them sooner.
local write = require 'core.write'
local lasting = {}

local function member(queue, key)
  return string.sub(key, #queue.key + 1)
end

function lasting.note(queue, key, life_ms)
  local list = queue.keys.lasting
  -- More go than come, so the list does not grow with those that have expired.
  for _, expired in ipairs(redis.call('ZRANGEBYSCORE', list, '-inf', queue.now, 'LIMIT', '0', '2')) do
    write.zrem_expiring(queue, list, expired)
  end
  write.zadd(queue, list, queue.now + life_ms, member(queue, key))
  if redis.call('PTTL', list) < life_ms then write.pexpire(queue, list, life_ms) end
end

function lasting.has(queue, key)
  return redis.call('ZSCORE', queue.keys.lasting, member(queue, key)) and true
end

function lasting.forget(queue, key)
  write.zrem_expiring(queue, queue.keys.lasting, member(queue, key))
end

return lasting
