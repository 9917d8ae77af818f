#!lua flags=no-writes
-- The events of a rider's trips, in a bounded stretch of the log. Only a trip's request names its rider.
-- In:      cursor, rider_id, trips (the ids that are the rider's at the cursor)
-- Out:     ok and [[id, type, seq, at, fields]…, where to go on from or null, the rider's trips there]
local queues = require 'core.queue'
local reading = require 'log.reading'
local work = require 'core.work'

return queues.script(function(queue, args)
  local trips, needle = reading.set_of(args.trips), '"rider_id":' .. cjson.encode(args.rider_id)
  local page, cursor, more = {}, args.cursor, true

  local function read(entry)
    local json = reading.fields_json(entry)
    cursor = entry[1]
    if not reading.is_checkpoint(entry) and string.find(json, '"trip_id":"', 1, true) then
      -- Only an id with an escape in it needs its event decoded.
      local trip_id = string.match(json, '"trip_id":"([^"\\]*)"') or cjson.decode(json).trip_id
      -- Once a trip's record has expired, another rider may use its id.
      if reading.type_of(entry) == 'trip_requested' then trips[trip_id] = string.find(json, needle, 1, true) end
      if trips[trip_id] then page[#page + 1] = reading.entry_json(entry) end
    end
  end
  while more and work.is_left(queue) do
    local entries
    entries, more = reading.stretch(queue, '(' .. cursor, '+')
    for _, entry in ipairs(entries) do read(entry) end
  end

  local trip_ids = {}
  for trip_id in pairs(trips) do trip_ids[#trip_ids + 1] = cjson.encode(trip_id) end
  return 'ok', '[[' .. table.concat(page, ',') .. '],' .. reading.cursor_json(more and cursor)
    .. ',[' .. table.concat(trip_ids, ',') .. ']]'
end)
