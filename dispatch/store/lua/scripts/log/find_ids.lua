#!lua flags=no-writes
-- The ids that contain a text, in a bounded stretch of the log, newest first. The case of A to Z is ignored.
-- In:      text, kinds (of driver, trip and rider), cursor
-- Out:     ok and [[kind, id]…, where to go on from or null]
local queues = require 'core.queue'
local reading = require 'log.reading'
local work = require 'core.work'

return queues.script(function(queue, args)
  local text, found, listed = string.lower(args.text), {}, {}

  local function note(kind, id)
    if listed[kind .. id] then return end
    listed[kind .. id], found[#found + 1] = true, cjson.encode({ kind, id })
  end

  -- A record can outlast its events.
  local prefixes = args.cursor and {} or { driver = queue.keys.driver_prefix, trip = queue.keys.trip_prefix }
  for _, kind in ipairs(args.kinds) do
    if prefixes[kind] and redis.call('EXISTS', prefixes[kind] .. args.text) == 1 then note(kind, args.text) end
  end

  -- Looking for the text first saves decoding nearly every event.
  local needle = string.lower(string.sub(cjson.encode(args.text), 2, -2))
  local function look_in(entry)
    local json = reading.fields_json(entry)
    if reading.is_checkpoint(entry) or not string.find(string.lower(json), needle, 1, true) then return end
    local fields = cjson.decode(json)
    for _, kind in ipairs(args.kinds) do
      local id = fields[kind .. '_id']
      if id and string.find(string.lower(id), text, 1, true) then note(kind, id) end
    end
  end

  local cursor = args.cursor
  repeat
    local entries, more = reading.stretch(queue, cursor and '(' .. cursor or '+', '-', true)
    for _, entry in ipairs(entries) do look_in(entry) end
    cursor = more and entries[#entries][1]
  until not cursor or not work.is_left(queue)
  return 'ok', '[[' .. table.concat(found, ',') .. '],' .. reading.cursor_json(cursor) .. ']'
end)
