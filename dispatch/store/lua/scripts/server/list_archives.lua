#!lua flags=allow-oom
-- The archives that are on, by when a worker last spoke for each. Any replica can then keep a deleted queue's log
-- for them, whatever its own settings.
-- In:      archive (the id of the caller's own, if it speaks for one)
-- Out:     ok and their ids
local calls = require 'core.call'
local limits = require 'core.limits'
local write = require 'core.write'

return calls.script(function(call, args)
  local heard_at = args.archive and (redis.call('ZSCORE', call.key, args.archive) or 0)
  -- Seldom, so that an idle server's disk can rest.
  if heard_at and math.abs(call.wall - heard_at) > limits.ARCHIVE_ON_MS / 60 then
    write.zadd(call, call.key, call.wall_text, args.archive)
    write.pexpire(call, call.key, limits.ARCHIVE_ON_MS)
  end

  local entries, on = redis.call('ZRANGE', call.key, '0', '-1', 'WITHSCORES'), {}
  for index = 1, #entries, 2 do
    if call.wall - entries[index + 1] < limits.ARCHIVE_ON_MS then
      on[#on + 1] = entries[index]
    else
      write.zrem_expiring(call, call.key, entries[index])
    end
  end
  return calls.reply(call, 'ok', on[1] and cjson.encode(on) or '[]')
end)
