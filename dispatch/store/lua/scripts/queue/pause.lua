#!lua
-- An operator stops new offers, or lets them go on. Open offers stand.
-- A pause of a paused queue changes only what it gives.
-- In:      paused, by, reason, close, freeze
-- Out:     ok, and the note of the pause that was in force already, or null
-- Events:  queue_paused; or queue_resumed, then offers of waiting trips
local change = require 'core.change'
local dispatch = require 'trips.dispatch'
local openings = require 'serving.openings'
local pauses = require 'serving.pauses'
local products = require 'core.products'
local write = require 'core.write'

local function resume(queue)
  pauses.finish(queue)
  openings.note_anyone(queue, products.of(queue))
  dispatch.serve_waiting(queue)
end

local function note_view(_, note)
  return note and cjson.encode(note)
end

return change.script(function(queue, args)
  -- Drivers' streams show a pause. Each worker reads its own together.
  write.spublish(queue, queue.key)
  if args.paused then return 'ok', note_view, pauses.begin(queue, args) end
  if queue.paused then resume(queue) end
  return 'ok'
end)
