#!lua flags=allow-oom
-- Moves an archive's cursor to the end of its last file, and extends the caller's lease. A file that is reported
-- again, as after a kill, has its gap or fork counted once.
-- In:      archive, holder, lease_ms, file (its number), id and seq (of its last event), gap, is_fork
-- Out:     ok
-- Refuses: as `archives.script`
local archives = require 'log.archives'
local lease = require 'log.lease'
local write = require 'core.write'

return archives.script(function(log, args)
  local outbox, prefix, file = log.keys.outbox, log.prefix, tonumber((archives.read(log, 'file'))) or 0
  if lease.is_held_by(log, prefix, args.holder) then
    lease.grant(log, prefix, args.holder, args.lease_ms)
  elseif args.file <= file then
    -- Old news from a slow worker. From the holder, it would mean that the archive has lost files.
    return 'ok'
  end
  write.hset(log, outbox, prefix .. 'file', args.file, prefix .. 'cursor', args.id, prefix .. 'seq', args.seq)
  if args.file ~= file and args.gap > 0 then write.hincrby(log, outbox, prefix .. 'trimmed', args.gap) end
  if args.file ~= file and args.is_fork then write.hincrby(log, outbox, prefix .. 'forks', 1) end
  return 'ok'
end)
