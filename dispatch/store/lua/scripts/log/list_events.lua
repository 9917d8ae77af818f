#!lua flags=no-writes
-- A page of the log, from a bounded stretch of it, so that a search never holds Redis up.
-- In:      cursor, limit, newest_first, driver_id, trip_id, types, since, and earliest (an id to stay after)
-- Out:     ok and [[id, type, seq, at, fields]…, where to go on from or null]
local limits = require 'core.limits'
local queues = require 'core.queue'
local reading = require 'log.reading'
local work = require 'core.work'

local function filter(args)
  local named = args.driver_id or args.trip_id
  local types = args.types and reading.set_of(args.types)
  -- Looking for the text first saves decoding nearly every event.
  local needle = named and cjson.encode(named)
  return function(entry)
    if types and not types[reading.type_of(entry)] then return false end
    if args.since and reading.time_of(entry) < args.since then return false end
    if not named then return true end
    local json = reading.fields_json(entry)
    if not string.find(json, needle, 1, true) then return false end
    local fields = cjson.decode(json)
    return (not args.driver_id or fields.driver_id == args.driver_id)
      and (not args.trip_id or fields.trip_id == args.trip_id)
  end
end

return queues.script(function(queue, args)
  local is_wanted, page, cursor, more = filter(args), {}, args.cursor, true
  local first, last = args.earliest or '-', '+'
  if args.newest_first then first, last = last, first end
  while more and #page < args.limit and work.is_left(queue) do
    local entries
    local read = 0
    entries, more = reading.stretch(queue, cursor and '(' .. cursor or first, last, args.newest_first, args.limit + 1)
    while read < #entries and #page < args.limit do
      read = read + 1
      if is_wanted(entries[read]) then
        page[#page + 1] = reading.entry_json(entries[read])
        work.spend(queue, #page[#page] / limits.BYTES_IN_WORK)
      end
      cursor = entries[read][1]
    end
    more = more or read < #entries
  end
  return 'ok', '[[' .. table.concat(page, ',') .. '],' .. reading.cursor_json(more and cursor) .. ']'
end)
