-- A pause, and the note that says who made it and why.
local events = require 'log.events'
local write = require 'core.write'
local pauses = {}

-- Returns the note of the pause that was in force already, if one was.
function pauses.begin(queue, reason)
  -- A replica of format 1 pauses with no note.
  local earlier = queue.paused and cjson.decode(redis.call('HGET', queue.key, 'pause') or '{}') or nil
  if not earlier or reason and reason ~= earlier.reason then
    local note = { at = earlier and earlier.at or queue.wall, by = queue.by, reason = reason }
    write.hset(queue, queue.key, 'paused', '1', 'pause', cjson.encode(note))
    events.log(queue, 'queue_paused', {
      reason = reason, already_paused = earlier and true, replaced_reason = earlier and earlier.reason,
    })
  end
  queue.paused = true
  return earlier
end

return pauses
