-- The one way to write. Each function is named for its Redis command, and finds out for itself how to undo it.
-- `state` is a call or an open queue: both carry the journal.
local journals = require 'core.journal'
local note, insist_on = journals.note, journals.insist_on
local write = {}

-- Servers spell numbers in their own ways, such as -0 and 1e+8, and then refuse those as integers. So none is asked to.
local function spelt(word)
  if type(word) ~= 'number' then return word end
  if word - word ~= 0 then error('ERR a script tried to store what is not a finite number', 0) end
  return string.format(word % 1 == 0 and math.abs(word) < 2 ^ 63 and '%d' or '%.17g', word)
end

local function all_spelt(words)
  for index = 1, #words do
    if type(words[index]) == 'number' then words[index] = spelt(words[index]) end
  end
  return words
end

local function to_undo(journal, command, ...)
  if not journal.allowed[command] then insist_on(journal, command, ...) end
  note(journal, command, ...)
end

local function keep_field(journal, key, field, old)
  if old then to_undo(journal, 'HSET', key, field, old) else to_undo(journal, 'HDEL', key, field) end
end

local function keep_expiry(journal, key)
  local left = redis.call('PTTL', key)
  if left == -1 then to_undo(journal, 'PERSIST', key) end
  if left >= 0 then to_undo(journal, 'PEXPIRE', key, spelt(left + 1)) end
end

-- After the key come fields, each with its value.
function write.hset(state, key, ...)
  local words, fields, count = all_spelt({ ... }), {}, select('#', ...) / 2
  for index = 1, count do fields[index] = words[2 * index - 1] end
  local values = redis.call('HMGET', key, unpack(fields))
  for index = 1, count do keep_field(state.journal, key, fields[index], values[index]) end
  redis.call('HSET', key, unpack(words, 1, 2 * count))
end

-- Returns whether the field is new.
function write.hsetnx(state, key, field, value)
  insist_on(state.journal, 'HDEL', key, field)
  if redis.call('HSETNX', key, field, spelt(value)) == 0 then return false end
  note(state.journal, 'HDEL', key, field)
  return true
end

function write.hdel(state, key, ...)
  local fields = all_spelt({ ... })
  for index, old in ipairs(redis.call('HMGET', key, unpack(fields))) do
    keep_field(state.journal, key, fields[index], old)
  end
  redis.call('HDEL', key, unpack(fields))
end

function write.hincrby(state, key, field, amount)
  field = spelt(field)
  keep_field(state.journal, key, field, redis.call('HGET', key, field))
  return redis.call('HINCRBY', key, field, spelt(amount))
end

-- Returns whether the member is new.
function write.zadd(state, key, score, member)
  local old = redis.call('ZSCORE', key, member)
  if old then note(state.journal, 'ZADD', key, old, member) else to_undo(state.journal, 'ZREM', key, member) end
  redis.call('ZADD', key, spelt(score), member)
  return not old
end

function write.zrem(state, key, member)
  local old = redis.call('ZSCORE', key, member)
  if not old then return end
  to_undo(state.journal, 'ZADD', key, old, member)
  redis.call('ZREM', key, member)
end

-- For a sorted set that expires. It loses its expiry if it is emptied, and plain `zrem` spares the look.
function write.zrem_expiring(state, key, member)
  keep_expiry(state.journal, key)
  write.zrem(state, key, member)
end

-- Options such as 'PX' may follow the text.
function write.set(state, key, text, ...)
  local journal, left = state.journal, redis.call('PTTL', key)
  if left == -2 then to_undo(journal, 'UNLINK', key) end
  if left >= 0 then to_undo(journal, 'PEXPIRE', key, spelt(left + 1)) end
  local old = redis.call('SET', key, text, 'GET', unpack(all_spelt({ ... })))
  if old then note(journal, 'SET', key, old) end
end

function write.pexpire(state, key, milliseconds)
  keep_expiry(state.journal, key)
  redis.call('PEXPIRE', key, spelt(milliseconds))
end

local function keep_member(journal, key, member)
  -- A set that is emptied loses its expiry.
  keep_expiry(journal, key)
  to_undo(journal, redis.call('SISMEMBER', key, member) == 1 and 'SADD' or 'SREM', key, member)
end

function write.sadd(state, key, member)
  keep_member(state.journal, key, member)
  redis.call('SADD', key, member)
end

function write.srem(state, key, member)
  keep_member(state.journal, key, member)
  redis.call('SREM', key, member)
end

-- For a command that only tidies up. It is run once the script has succeeded, and can't make it fail.
function write.afterwards(state, ...)
  local chores = state.journal.chores
  chores[#chores + 1] = all_spelt({ ... })
end

-- The keys are only renamed, until the script has succeeded.
function write.unlink(state, ...)
  local journal = state.journal
  for _, key in ipairs({ ... }) do
    if redis.call('EXISTS', key) == 1 then
      local aside = state.key .. ':aside:' .. #journal.chores
      insist_on(journal, 'UNLINK', aside)
      redis.call('RENAME', key, aside)
      note(journal, 'RENAME', aside, key)
      write.afterwards(state, 'UNLINK', aside)
    end
  end
end

function write.copy(state, from, to)
  write.unlink(state, to)
  to_undo(state.journal, 'UNLINK', to)
  redis.call('COPY', from, to)
end

-- The last two can't be undone, so they show only after the script.
function write.spublish(state, channel)
  local messages = state.journal.messages
  messages[#messages + 1] = channel
end

function write.xadd(state, ...)
  local events = state.journal.events
  events[#events + 1] = all_spelt({ ... })
end

return write
