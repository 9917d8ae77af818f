#!lua flags=no-writes
-- Picks the trips that a list shows where it found them. trip_list.py says why. It ends early at the work limit.
-- In:      part, found (each is a trip's id, and the `seq` of its entry in the stream if that has one), began_at (the
--          queue's time at the list's first page), status, since (a wall time)
-- Out:     ok and [the queue's time, for each that it looked at: the trip, or null]
local clock = require 'core.clock'
local lasting = require 'core.lasting'
local limits = require 'core.limits'
local queues = require 'core.queue'
local records = require 'core.records'
local views = require 'core.views'
local work = require 'core.work'

local function is_riding(queue, trip)
  return trip.kept_until and lasting.has(queue, queue.keys.trip_prefix .. trip.trip_id)
end

local belongs = {}

function belongs.searching(_, trip)
  return trip.status == 'searching'
end

function belongs.riding(queue, trip, args)
  return is_riding(queue, trip) and clock.to_wall(queue, trip.started_at) >= (args.since or 0)
end

-- A trip that was released or started since the list began may have been missed by the parts before.
function belongs.changed(queue, trip, args, seq)
  if seq and seq < (trip.saved_seq or 0) then return false end
  if trip.status == 'searching' then return (trip.released_at or 0) >= args.began_at end
  return not is_riding(queue, trip) or trip.started_at >= args.began_at
end

return queues.script(function(queue, args)
  local page = {}
  for index, found in ipairs(args.found) do
    local trip = records.trip(queue, found[1])
    local is_shown = trip and trip.status == (args.status or trip.status)
      and belongs[args.part](queue, trip, args, found[2])
    page[index] = is_shown and views.trip(queue, trip) or 'null'
    local bytes = #(queue.texts[queue.keys.trip_prefix .. found[1]] or '') + #page[index]
    work.spend(queue, 5 + bytes / limits.BYTES_IN_WORK)
    if not work.is_left(queue) then break end
  end
  return 'ok', string.format('[%d,[%s]]', queue.now, table.concat(page, ','))
end)
