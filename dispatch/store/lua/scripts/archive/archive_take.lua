#!lua flags=allow-oom
-- Leases the caller a turn at copying the log to an archive, if one is due. The cursor only says when that is: the
-- archive itself says where to go on. A queue that does not export its log is never due.
-- In:      archive, holder, lease_ms, interval_ms, known_seq (where the caller last saw the archive end),
--          stopping (whatever is left is due, whoever holds the lease)
-- Out:     created and [the id of the log's last event, the cursor's seq or null on the archive's first turn];
--          or ok and the milliseconds to wait
-- Refuses: as `archives.script`
local archives = require 'log.archives'
local events = require 'log.events'
local lease = require 'log.lease'
local limits = require 'core.limits'
local reading = require 'log.reading'
local write = require 'core.write'

local function until_due(log, args, newest)
  local cursor, seq, copied_at = archives.read(log, 'cursor', 'seq', 'copied_at')
  local behind = reading.seq_of(newest) - (seq or 0)
  local is_level = cursor == newest[1] and behind == 0
  if args.stopping then return is_level and math.huge or 0 end
  -- A cursor that went back has done so with the log, and the archive may hold events that are gone.
  if not (copied_at and args.known_seq) or tonumber(seq or 0) < args.known_seq then return 0 end
  if is_level then return args.interval_ms end
  if not log.rules or behind <= 0 or behind >= math.min(events.fill_step(log) / 2, limits.ARCHIVE_BATCH) then
    return 0
  end
  return args.interval_ms - math.abs(log.now - copied_at)
end

return archives.script(function(log, args)
  local newest = not (log.rules and log.rules.export == false) and reading.newest(log)
  local wait = newest and until_due(log, args, newest) or args.interval_ms
  if wait > 0 then return 'ok', math.min(wait, limits.ARCHIVE_LOOK_MS) end
  local held_for = not args.stopping and lease.left_to_another(log, log.prefix, args.holder)
  -- A longer lease is from before the clock stepped back.
  if held_for and held_for <= args.lease_ms then return 'ok', math.min(held_for, args.interval_ms) end

  local seq = archives.read(log, 'seq')
  if not seq then write.hset(log, log.keys.outbox, log.prefix .. 'seq', reading.seq_of(reading.oldest(log)) - 1) end
  lease.grant(log, log.prefix, args.holder, args.lease_ms)
  return 'created', '["' .. newest[1] .. '",' .. (seq or 'null') .. ']'
end)
