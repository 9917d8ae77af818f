#!lua flags=allow-oom
-- Takes a deleted queue out of the registry, unless a new queue has its name by now.
-- In:      name, entry
local calls = require 'core.call'
local write = require 'core.write'

return calls.script(function(call, args)
  if redis.call('HGET', call.key, args.name) == args.entry then write.hdel(call, call.key, args.name) end
  return calls.reply(call, 'ok')
end)
