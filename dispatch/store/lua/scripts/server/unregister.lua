#!lua flags=allow-oom
-- Takes a deleted queue out of the registry, unless a new queue has its name by now.
-- In:      name, entry, deleted (the key of the set in which archives find it, if any is on)
local calls = require 'core.call'
local limits = require 'core.limits'
local write = require 'core.write'

return calls.script(function(call, args)
  if redis.call('HGET', call.key, args.name) == args.entry then write.hdel(call, call.key, args.name) end
  if args.deleted then
    write.sadd(call, args.deleted, args.name .. ':' .. args.entry)
    write.pexpire(call, args.deleted, limits.DELETED_LOG_MS)
  end
  return calls.reply(call, 'ok')
end)
