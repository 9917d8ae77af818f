#!lua
-- An operator stops new offers, or lets them go on. Open offers stand, and drivers still join and leave.
-- A pause of a paused queue changes only the reason, and only if it gives another.
-- In:      paused, by, reason
-- Out:     ok, and the pause that was in force already: {at, by, reason}, or null
-- Events:  queue_paused; or queue_resumed, then offers of waiting trips
local change = require 'core.change'
local dispatch = require 'trips.dispatch'
local events = require 'log.events'
local openings = require 'serving.openings'
local products = require 'core.products'
local write = require 'core.write'

local function pause(queue, args)
  -- A replica of format 1 pauses with no note.
  local earlier = queue.paused and cjson.decode(redis.call('HGET', queue.key, 'pause') or '{}') or nil
  if not earlier or args.reason and args.reason ~= earlier.reason then
    local note = { at = earlier and earlier.at or queue.wall, by = args.by, reason = args.reason }
    write.hset(queue, queue.key, 'paused', '1', 'pause', cjson.encode(note))
    events.log(queue, 'queue_paused', {
      by = args.by, reason = args.reason,
      already_paused = earlier and true, replaced_reason = earlier and earlier.reason,
    })
  end
  return earlier
end

local function resume(queue, args)
  write.hdel(queue, queue.key, 'paused', 'pause')
  queue.paused = false
  events.log(queue, 'queue_resumed', { by = args.by })
  openings.note_anyone(queue, products.of(queue))
  dispatch.serve_waiting(queue)
end

local function note_view(_, note)
  return note and cjson.encode(note)
end

return change.script(function(queue, args)
  if args.paused then return 'ok', note_view, pause(queue, args) end
  if queue.paused then resume(queue, args) end
  return 'ok'
end)
