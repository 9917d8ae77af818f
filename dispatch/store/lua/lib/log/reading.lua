-- Reading the log. An entry is { id, { 'type', type, 'seq', seq, 'at', at, 'facts', fields } }. That of a
-- revision ends with 'config' and its packed config.
local limits = require 'core.limits'
local work = require 'core.work'
local write = require 'core.write'
local reading = {}

function reading.type_of(entry)
  return entry[2][2]
end

function reading.seq_of(entry)
  return tonumber(entry[2][4])
end

function reading.time_of(entry)
  return tonumber(entry[2][6])
end

function reading.fields_json(entry)
  return entry[2][8]
end

function reading.entry_json(entry)
  local parts = entry[2]
  return '["' .. entry[1] .. '","' .. parts[2] .. '",' .. parts[4] .. ',' .. parts[6] .. ',' .. parts[8] .. ']'
end

function reading.oldest(queue)
  return redis.call('XRANGE', queue.keys.log, '-', '+', 'COUNT', '1')[1]
end

function reading.newest(queue)
  return redis.call('XREVRANGE', queue.keys.log, '+', '-', 'COUNT', '1')[1]
end

local function set_of(items)
  local set = {}
  for _, item in ipairs(items) do set[item] = true end
  return set
end

-- Events differ a thousandfold in size, so they are read a few at a time, and paid for by their size.
-- Returns up to `most` entries, and whether further ones may follow.
local function read_stretch(queue, from, to, most)
  local count = math.min(most, limits.LOG_STRETCH)
  local entries = redis.call('XRANGE', queue.keys.log, from, to, 'COUNT', count)
  for _, entry in ipairs(entries) do
    work.spend(queue, 4 + (#reading.fields_json(entry) + #(entry[2][10] or '')) / limits.BYTES_IN_WORK)
  end
  return entries, #entries == count
end

-- Likewise, but it goes on while work is left. The same log always gives the same entries.
function reading.entries_after(queue, id, through, most)
  local entries = {}
  local more
  repeat
    local stretch
    stretch, more = read_stretch(queue, '(' .. id, through, most - #entries)
    for _, entry in ipairs(stretch) do entries[#entries + 1], id = entry, entry[1] end
  until not more or #entries == most or not work.is_left(queue)
  return entries, more
end

function reading.is_checkpoint(entry)
  local event_type = reading.type_of(entry)
  return event_type == 'checkpoint' or event_type == 'checkpoint_part'
end

-- The entries that a follower is sent, as JSON. Checkpoints and configs are large, and stay here.
function reading.news_among(entries, types)
  local wanted, news = types and set_of(types), {}
  for _, entry in ipairs(entries) do
    if not reading.is_checkpoint(entry) and (not wanted or wanted[reading.type_of(entry)]) then
      news[#news + 1] = reading.entry_json(entry)
    end
  end
  return news
end

-- Has the next event announced, and only that one, so a queue that nobody waits on publishes nothing.
-- Returns the milliseconds until a follower should look anyway, since a replica of format 1 announces no events.
-- It does announce an idle queue's first timer, and each offer has one.
function reading.await_news(queue)
  -- What this call has logged is not there to be read yet.
  if queue.seq > queue.first_seq then return 0 end
  if not queue.awaited then write.hset(queue, queue.key, 'awaited', '1') end
  return queue.pulse_at and limits.BUSY_LOOK_MS or limits.IDLE_LOOK_MS
end

return reading
