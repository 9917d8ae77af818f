#!lua flags=allow-oom
-- Ends the caller's turn. A deleted queue's log goes once every archive holds its end.
-- In:      archive, holder, taken_at (when the turn began; absent if it failed)
-- Out:     ok
-- Refuses: as `archives.script`
local archives = require 'log.archives'
local lease = require 'log.lease'
local reading = require 'log.reading'
local write = require 'core.write'

return archives.script(function(log, args)
  if lease.is_held_by(log, log.prefix, args.holder) then lease.release(log, log.prefix) end
  if not args.taken_at then
    write.hincrby(log, log.keys.outbox, log.prefix .. 'failures', 1)
    return 'ok'
  end
  write.hset(log, log.keys.outbox, log.prefix .. 'copied_at', args.taken_at)
  local last = not log.rules and reading.newest(log)
  if last and last[1] == archives.read(log, 'cursor') then archives.settle(log, args.archive) end
  return 'ok'
end)
