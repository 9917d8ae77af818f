#!lua flags=allow-oom
-- The next events for a stream. At the end of the log, it has the next event announced.
-- In:      after (an event's id; without it, the newest), limit, types
-- Out:     ok and [[id, type, seq, at, fields]…, the id to go on after, whether the log is trimmed past `after`,
--          the milliseconds to wait]
local queues = require 'core.queue'
local reading = require 'log.reading'

return queues.script(function(queue, args)
  local log, entries, more = queue.keys.log, {}, false
  if args.after then entries, more = reading.entries_after(queue, args.after, '+', args.limit) end
  local trimmed = entries[1] and reading.seq_of(entries[1]) > 1
    and not redis.call('XREVRANGE', log, args.after, '-', 'COUNT', '1')[1]
  -- With nothing to read, this also corrects an id that lies beyond the log, which would hide events to come.
  local last = entries[#entries] or reading.newest(queue)
  if entries[1] then queues.touch(queue) end
  local wait = more and 0 or reading.await_news(queue)
  return 'ok', '[[' .. table.concat(reading.news_among(entries, args.types), ',') .. '],"' .. last[1] .. '",'
    .. (trimmed and 'true' or 'false') .. ',' .. wait .. ']'
end)
