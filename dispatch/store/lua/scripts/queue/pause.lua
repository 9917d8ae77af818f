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
local pauses = require 'serving.pauses'
local products = require 'core.products'
local write = require 'core.write'

local function resume(queue)
  write.hdel(queue, queue.key, 'paused', 'pause')
  queue.paused = false
  events.log(queue, 'queue_resumed', {})
  openings.note_anyone(queue, products.of(queue))
  dispatch.serve_waiting(queue)
end

local function note_view(_, note)
  return note and cjson.encode(note)
end

return change.script(function(queue, args)
  if args.paused then return 'ok', note_view, pauses.begin(queue, args.reason) end
  if queue.paused then resume(queue) end
  return 'ok'
end)
