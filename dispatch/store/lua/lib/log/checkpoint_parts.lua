-- A checkpoint that is too large for one script. Its first part has the rules and plans; the line, the away
-- drivers and the trips follow, each part as things stand when it is logged. Whatever a part misses, because it
-- came or moved meanwhile, is in the events between the parts. `queue.checkpointing` is the progress, as JSON.
local checkpoint = require 'log.checkpoint'
local events = require 'log.events'
local limits = require 'core.limits'
local products = require 'core.products'
local records = require 'core.records'
local write = require 'core.write'
local json_list = checkpoint.json_list
local parts, sections = {}, {}

function sections.line(queue, progress, allowance)
  local size = math.ceil(allowance / checkpoint.driver_work(queue))
  local line, from = queue.keys.line, '(' .. progress.cursor
  local ticketed = redis.call('ZRANGEBYSCORE', line, from, '+inf', 'WITHSCORES', 'LIMIT', '0', size)
  local through, entries = ticketed[#ticketed] or progress.cursor, {}
  for index, product in ipairs(queue.products or {}) do
    entries[index] = '"' .. product .. '":'
      .. json_list(redis.call('ZRANGEBYSCORE', products.part_of(queue, line, product), from, through))
  end
  progress.cursor = through
  if #ticketed < 2 * size then progress.section, progress.cursor = 'away', '0' end
  return '"line":' .. checkpoint.line_json(ticketed)
    .. (entries[1] and ',"serving":{' .. table.concat(entries, ',') .. '}' or '')
end

-- ZSCAN returns every member that is there from its first call to its last, however the scores change.
local function scan_members(key, progress, count)
  local found, members = redis.call('ZSCAN', key, progress.cursor, 'COUNT', count), {}
  for index = 1, #found[2], 2 do members[#members + 1] = found[2][index] end
  progress.cursor = found[1]
  return members
end

function sections.away(queue, progress, allowance)
  local away = scan_members(queue.keys.away, progress, math.ceil(allowance / 2))
  if progress.cursor == '0' then progress.section = 'trips' end
  return '"away":' .. json_list(away)
end

-- A scan may give more trips than were asked for. They stay in `progress.found` for the next part.
function sections.trips(queue, progress, allowance)
  local found = progress.found or scan_members(queue.keys.deadlines, progress, math.ceil(allowance / limits.TRIP_WORK))
  local trips = {}
  while found[1] and allowance > 0 do
    local trip = records.trip(queue, table.remove(found))
    allowance = allowance - limits.TRIP_WORK
    if trip and trip.status == 'searching' then
      trips[#trips + 1] = checkpoint.search_fields(queue, trip)
      allowance = allowance - limits.OFFER_WORK * #(trip.later_offers or {})
    end
  end
  progress.found = found[1] and found
  if not progress.found and progress.cursor == '0' then progress.section = nil end
  return '"trips":' .. json_list(trips)
end

local function log_part(queue, allowance)
  local progress, json
  if queue.checkpointing then
    progress = cjson.decode(queue.checkpointing)
    json = sections[progress.section](queue, progress, allowance)
  else
    progress, json = { part = 0, section = 'line', cursor = '0' }, checkpoint.settings_json(queue, false)
  end
  progress.part = progress.part + 1
  queue.checkpointing = progress.section and cjson.encode(progress)
  events.log_json(queue, 'checkpoint_part',
    string.format('{"part":%d,"last":%s,', progress.part, tostring(not progress.section)) .. json .. '}')
  if queue.checkpointing then
    write.hset(queue, queue.key, 'checkpointing', queue.checkpointing)
  else
    write.hdel(queue, queue.key, 'checkpointing')
  end
end

-- Logs a whole checkpoint, or the next part. It has a share of the work to itself, so that a busy queue gets them too.
function parts.advance(queue)
  local allowance = queue.work_limit / 2
  if queue.checkpointing or checkpoint.whole_work(queue) > allowance then
    log_part(queue, allowance)
  else
    checkpoint.log_whole(queue)
  end
  queue.checkpoint_seq = queue.seq
  write.hset(queue, queue.key, 'checkpoint_seq', queue.seq)
end

return parts
