#!lua flags=no-writes
-- How far the webhook is behind. It never is in a queue that does not export its log.
-- Out:     ok and [the age in milliseconds of the oldest event not yet delivered, events lost to trimming]
local queues = require 'core.queue'
local reading = require 'log.reading'

return queues.script(function(queue)
  local cursor, oldest, oldest_at, trimmed = unpack(
    redis.call('HMGET', queue.keys.outbox, 'cursor', 'oldest', 'oldest_at', 'trimmed'))
  if queue.rules.export == false then return 'ok', '[0,' .. (trimmed or '0') .. ']' end
  local lag = 0
  if oldest then
    local logged_at = oldest_at and cjson.decode(oldest_at)[oldest]
    lag = logged_at and queue.now - logged_at or queue.wall - string.match(oldest, '^%d+')
  elseif cursor then
    local entry = reading.entries_after(queue, cursor, '+', 1)[1]
    lag = entry and queue.wall - reading.time_of(entry) or 0
  end
  return 'ok', string.format('[%d,%s]', math.max(0, lag), trimmed or '0')
end)
