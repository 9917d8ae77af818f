-- A pause, and its note: {at, by, reason, close, freeze}. `close` refuses newcomers, and `freeze` stops the uptime.
local events = require 'log.events'
local timers = require 'absence.timers'
local write = require 'core.write'
local pauses = {}

-- Nil while there is no pause. A replica of format 1 pauses with no note.
function pauses.note(queue)
  return queue.paused and cjson.decode(redis.call('HGET', queue.key, 'pause') or '{}') or nil
end

function pauses.is_closed(queue)
  return queue.paused and pauses.note(queue).close
end

-- Only a false takes a switch of the earlier pause off. Returns the switches that change, if any do.
local function set_switches(note, earlier, asked)
  local changed = {}
  for _, switch in ipairs({ 'close', 'freeze' }) do
    note[switch] = asked[switch] or asked[switch] == nil and earlier[switch] or nil
    if note[switch] ~= earlier[switch] then changed[#changed + 1] = switch end
  end
  return changed[1] and changed
end

-- `asked` may have a reason, close and freeze. Returns the note of the pause that was in force already, if one was.
function pauses.begin(queue, asked)
  local earlier = pauses.note(queue)
  local old = earlier or {}
  local note = { at = old.at or queue.wall, by = queue.by, reason = asked.reason or old.reason }
  local changed, has_new_reason = set_switches(note, old, asked), note.reason ~= old.reason
  if earlier and not (changed or has_new_reason) then return earlier end

  write.hset(queue, queue.key, 'paused', '1', 'pause', cjson.encode(note))
  queue.paused = true
  if note.freeze then timers.freeze(queue) else timers.thaw(queue) end
  events.log(queue, 'queue_paused', {
    reason = note.reason, close = note.close, freeze = note.freeze, already_paused = earlier and true,
    changed = earlier and changed, replaced_reason = has_new_reason and old.reason or nil,
  })
  return earlier
end

-- The caller must then serve the waiting trips.
function pauses.finish(queue)
  write.hdel(queue, queue.key, 'paused', 'pause')
  queue.paused = false
  timers.thaw(queue)
  events.log(queue, 'queue_resumed', {})
end

return pauses
