-- The one way to write. Each function is named for its Redis command, and finds out for itself how to undo it.
-- `state` is a call or an open queue: both carry the journal.
local journals = require 'core.journal'
local note, insist_on = journals.note, journals.insist_on
local write = {}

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
  if left >= 0 then to_undo(journal, 'PEXPIRE', key, left + 1) end
end

-- After the key come fields, each with its value.
function write.hset(state, key, ...)
  local fields, count = { ... }, select('#', ...) / 2
  for index = 2, count do fields[index] = fields[2 * index - 1] end
  local values = redis.call('HMGET', key, unpack(fields, 1, count))
  for index = 1, count do keep_field(state.journal, key, fields[index], values[index]) end
  redis.call('HSET', key, ...)
end

-- Returns whether the field is new.
function write.hsetnx(state, key, field, value)
  insist_on(state.journal, 'HDEL', key, field)
  if redis.call('HSETNX', key, field, value) == 0 then return false end
  note(state.journal, 'HDEL', key, field)
  return true
end

function write.hdel(state, key, ...)
  for index, old in ipairs(redis.call('HMGET', key, ...)) do
    keep_field(state.journal, key, (select(index, ...)), old)
  end
  redis.call('HDEL', key, ...)
end

function write.hincrby(state, key, field, amount)
  keep_field(state.journal, key, field, redis.call('HGET', key, field))
  return redis.call('HINCRBY', key, field, amount)
end

function write.zadd(state, key, score, member)
  local old = redis.call('ZSCORE', key, member)
  if old then note(state.journal, 'ZADD', key, old, member) else to_undo(state.journal, 'ZREM', key, member) end
  redis.call('ZADD', key, score, member)
end

function write.zrem(state, key, member)
  local old = redis.call('ZSCORE', key, member)
  if not old then return end
  to_undo(state.journal, 'ZADD', key, old, member)
  redis.call('ZREM', key, member)
end

-- Options such as 'PX' may follow the text.
function write.set(state, key, text, ...)
  local journal, left = state.journal, redis.call('PTTL', key)
  if left == -2 then to_undo(journal, 'UNLINK', key) end
  if left >= 0 then to_undo(journal, 'PEXPIRE', key, left + 1) end
  local old = redis.call('SET', key, text, 'GET', ...)
  if old then note(journal, 'SET', key, old) end
end

function write.pexpire(state, key, milliseconds)
  keep_expiry(state.journal, key)
  redis.call('PEXPIRE', key, milliseconds)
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
  chores[#chores + 1] = { ... }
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
  events[#events + 1] = { ... }
end

return write
