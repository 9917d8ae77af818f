#!lua flags=no-writes
-- How far an archive is behind. It never is in a queue that does not export its log.
-- In:      archive
-- Out:     ok and [the age in milliseconds of the oldest event not yet copied, failed turns, events lost to
--          trimming, forks]
-- Refuses: as `archives.script`
local archives = require 'log.archives'
local reading = require 'log.reading'

return archives.script(function(log)
  local cursor, failures, trimmed, forks = archives.read(log, 'cursor', 'failures', 'trimmed', 'forks')
  local oldest = not (log.rules and log.rules.export == false)
    and redis.call('XRANGE', log.keys.log, '(' .. (cursor or '0-0'), '+', 'COUNT', '1')[1]
  local lag = oldest and math.max(0, log.now - reading.time_of(oldest)) or 0
  return 'ok', string.format('[%d,%s,%s,%s]', lag, failures or '0', trimmed or '0', forks or '0')
end)
