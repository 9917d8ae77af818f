-- What the archives' scripts share. They also serve a deleted queue, whose log and outbox are kept while the
-- outbox's field `owed` lists an archive that has not copied its end.
local caches = require 'core.cache'
local calls = require 'core.call'
local events = require 'log.events'
local limits = require 'core.limits'
local queues = require 'core.queue'
local write = require 'core.write'
local archives = {}

function archives.are_owed(keys)
  return redis.call('HEXISTS', keys.outbox, 'owed') == 1
end

-- Ends the log of a queue that is being deleted, for these archives to copy.
function archives.end_log(queue, ids, by)
  events.log(queue, 'queue_deleted', { by = by })
  write.hset(queue, queue.keys.outbox, 'owed', cjson.encode(ids))
end

-- The last step of a deletion. An archive that never comes back holds no memory for ever.
function archives.drop_or_keep_log(call, keys)
  if not archives.are_owed(keys) then return write.unlink(call, keys.log, keys.outbox) end
  write.pexpire(call, keys.log, limits.DELETED_LOG_MS)
  write.pexpire(call, keys.outbox, limits.DELETED_LOG_MS)
end

-- For an archive that holds the end of a deleted queue's log.
function archives.settle(log, id)
  local others = {}
  for _, each in ipairs(cjson.decode(redis.call('HGET', log.keys.outbox, 'owed'))) do
    if each ~= id then others[#others + 1] = each end
  end
  if not others[1] then return write.unlink(log, log.keys.log, log.keys.outbox) end
  write.hset(log, log.keys.outbox, 'owed', cjson.encode(others))
end

-- The fields that follow, of the caller's archive.
function archives.read(log, ...)
  local fields = { ... }
  for index, field in ipairs(fields) do fields[index] = log.prefix .. field end
  return unpack(redis.call('HMGET', log.keys.outbox, unpack(fields)))
end

-- Makes a script of `body(log, args)`. A `log` passes for a queue with lease.lua and write.lua, and has no `rules`
-- once the queue is deleted. It keeps to the wall clock, which outlasts the queue.
-- In:      archive (its id)
-- Refuses: unknown_queue (also once a deleted queue's log has gone), newer_format
function archives.script(body)
  return calls.script(function(call, args)
    local keys, queue, refusal = caches.of(call.key).keys, queues.open(call)
    if not queue and not archives.are_owed(keys) then return calls.reply(call, refusal) end
    local log = {
      key = call.key, keys = keys, journal = call.journal, now = call.wall, prefix = args.archive .. ':',
      rules = queue and queue.rules,
    }
    return calls.reply(call, body(log, args))
  end)
end

return archives
