-- Drivers, trips and offers are JSON strings, with the fields that stored/records.py lists. A call reads each at
-- most once, and writes those that it has saved at its end.
local clock = require 'core.clock'
local lasting = require 'core.lasting'
local write = require 'core.write'
local records = {}

-- False if there is none.
function records.load(queue, key)
  local record = queue.records[key]
  if record == nil then
    local json = redis.call('GET', key)
    record = json and cjson.decode(json)
    queue.records[key], queue.texts[key] = record, json
  end
  return record
end

function records.driver(queue, driver_id)
  return records.load(queue, queue.keys.driver_prefix .. driver_id)
end

function records.trip(queue, trip_id)
  return records.load(queue, queue.keys.trip_prefix .. trip_id)
end

function records.offer(queue, offer_id)
  return records.load(queue, queue.keys.offer_prefix .. offer_id)
end

local function save(queue, key, record)
  queue.records[key], queue.unsaved[key] = record, record
end

function records.save_driver(queue, driver)
  save(queue, queue.keys.driver_prefix .. driver.driver_id, driver)
end

function records.save_trip(queue, trip)
  if trip.status ~= 'searching' then trip.saved_seq, queue.saved_seq = queue.first_seq, queue.first_seq end
  save(queue, queue.keys.trip_prefix .. trip.trip_id, trip)
end

function records.save_offer(queue, offer_id, offer)
  save(queue, queue.keys.offer_prefix .. offer_id, offer)
end

-- Lists a key that will expire, so that deleting the queue can erase it sooner without a scan. The list of trips reads
-- that stream too, so an entry with a trip also says which change it was, and when.
function records.note_expiring(queue, key)
  queue.expiring[#queue.expiring + 1] = string.sub(key, #queue.key + 1)
end

function records.list_expiring(queue)
  if not queue.expiring[1] then return end
  -- Keys expire by Redis' own clock. No id holds a line break.
  local oldest = string.format('%d', (queue.is_simulated and clock.read() or queue.wall) - queue.rules.retention_ms)
  local stream, keys = queue.keys.expiring, table.concat(queue.expiring, '\n')
  if queue.saved_seq then
    write.afterwards(queue, 'XADD', stream, 'MINID', '~', oldest, '*',
      'keys', keys, 'seq', queue.saved_seq, 'at', queue.wall_text)
  else
    write.afterwards(queue, 'XADD', stream, 'MINID', '~', oldest, '*', 'keys', keys)
  end
end

-- A record that has ended expires. Of an offer that has, only its outcome is kept.
local function is_live(record)
  local status = record.status
  return status == 'waiting' or status == 'searching' or not (status or record.outcome)
end

local function set_to_expire(queue, key, record, json)
  local retention_ms = queue.rules.retention_ms
  local kept_until = record.status == 'matched' and record.kept_until or record.banned_until or 0
  local life_ms = math.max(retention_ms, kept_until - queue.now)
  write.set(queue, key, json, 'PX', life_ms)
  records.note_expiring(queue, key)
  if life_ms > retention_ms then
    lasting.note(queue, key, life_ms)
  elseif record.kept_until then
    lasting.forget(queue, key)
  end
end

function records.flush(queue)
  for key, record in pairs(queue.unsaved) do
    local json = cjson.encode(record)
    queue.texts[key] = json
    if is_live(record) then
      write.set(queue, key, json)
    else
      set_to_expire(queue, key, record, json)
    end
    -- Drivers and trips have a status, and streams that follow it.
    if record.status then write.spublish(queue, key) end
  end
end

return records
