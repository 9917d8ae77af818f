#!lua flags=allow-oom
-- A worker says that it is there, in the roster. Those that have fallen silent are struck off.
-- In:      worker (its id)
-- Out:     ok and the ids of all workers
local calls = require 'core.call'
local limits = require 'core.limits'
local write = require 'core.write'

return calls.script(function(call, args)
  write.zadd(call, call.key, call.wall_text, args.worker)
  write.pexpire(call, call.key, limits.ROSTER_MS)

  local entries, present = redis.call('ZRANGE', call.key, '0', '-1', 'WITHSCORES'), {}
  for index = 1, #entries, 2 do
    -- An entry from the future was made before the clock stepped back.
    if math.abs(call.wall - entries[index + 1]) < limits.ROSTER_MS then
      present[#present + 1] = entries[index]
    else
      write.zrem_expiring(call, call.key, entries[index])
    end
  end
  return calls.reply(call, 'ok', cjson.encode(present))
end)
