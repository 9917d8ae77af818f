#!lua flags=no-writes
-- How far the webhook is behind.
-- Out:     ok and [the age in milliseconds of the oldest event not yet delivered, events lost to trimming]
local queues = require 'core.queue'
local reading = require 'log.reading'

return queues.script(function(queue)
  local cursor, oldest, trimmed = unpack(redis.call('HMGET', queue.keys.outbox, 'cursor', 'oldest', 'trimmed'))
  if cursor and not oldest then
    local entry = reading.entries_after(queue, cursor, '+', 1)[1]
    oldest = entry and entry[1]
  end
  local lag = oldest and math.max(0, queue.wall - string.match(oldest, '^%d+')) or 0
  return 'ok', string.format('[%d,%s]', lag, trimmed or '0')
end)
