#!lua flags=allow-oom
-- Enters a queue in the registry, unless its name is taken. It always writes, for WAIT to cover.
-- In:      name, entry
-- Out:     ok and the name's entry
local calls = require 'core.call'
local write = require 'core.write'

return calls.script(function(call, args)
  local entry = redis.call('HGET', call.key, args.name) or args.entry
  write.hset(call, call.key, args.name, entry)
  return calls.reply(call, 'ok', cjson.encode(entry))
end)
