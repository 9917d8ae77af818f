#!lua flags=allow-oom
-- Deletes a queue with all its records, a bounded part at a time. The first call ends the queue
-- and leaves a mark, so that nobody revives it half-way. The log is kept for any archives, until they have copied it.
-- In:      force, archives (the ids of those that are on), by
-- Out:     ok, for a repeat too, and whether the caller must call again
-- Refuses: queue_not_empty
-- Events:  queue_deleted, which only archives see
local archives = require 'log.archives'
local caches = require 'core.cache'
local calls = require 'core.call'
local limits = require 'core.limits'
local line = require 'drivers.line'
local queues = require 'core.queue'
local write = require 'core.write'

-- Each of the next four returns the work that is left.
local function erase_drivers(call, keys, work_left)
  for _, driver_id in ipairs(redis.call('ZRANGE', keys.line, '0', math.floor(work_left / limits.DELETE_WORK))) do
    write.hdel(call, keys.standing, driver_id)
    write.unlink(call, keys.driver_prefix .. driver_id)
    write.spublish(call, keys.driver_prefix .. driver_id)
    write.zrem(call, keys.line, driver_id)
    work_left = work_left - limits.DELETE_WORK
  end
  return work_left
end

local function erase_trips(call, keys, work_left)
  while work_left > 0 do
    local trip_id = redis.call('ZRANGE', keys.deadlines, '0', '0')[1]
    if not trip_id then break end
    local trip = cjson.decode(redis.call('GET', keys.trip_prefix .. trip_id))
    for _, offer_id in ipairs({ trip.offer_id, unpack(trip.later_offers or {}) }) do
      write.unlink(call, keys.offer_prefix .. offer_id)
      work_left = work_left - limits.DELETE_WORK
    end
    write.unlink(call, keys.trip_prefix .. trip_id)
    write.spublish(call, keys.trip_prefix .. trip_id)
    write.zrem(call, keys.deadlines, trip_id)
    work_left = work_left - limits.TRIP_WORK
  end
  return work_left
end

local function erase_lasting(call, keys, work_left)
  while work_left > 0 do
    local suffix = redis.call('ZRANGE', keys.lasting, '0', '0')[1]
    if not suffix then break end
    write.unlink(call, call.key .. suffix)
    write.spublish(call, call.key .. suffix)
    write.zrem_expiring(call, keys.lasting, suffix)
    work_left = work_left - limits.DELETE_WORK
  end
  return work_left
end

local function erase_expiring(call, keys, work_left, erased_to)
  while work_left > 0 do
    local entry = redis.call('XRANGE', keys.expiring, '(' .. erased_to, '+', 'COUNT', '1')[1]
    if not entry then return work_left end
    erased_to = entry[1]
    for suffix in string.gmatch(entry[2][2], '[^\n]+') do
      write.unlink(call, call.key .. suffix)
      work_left = work_left - limits.DELETE_WORK
    end
  end
  write.hset(call, call.key, 'erased_to', erased_to)
  return work_left
end

return calls.script(function(call, args)
  local keys = caches.of(call.key).keys
  if redis.call('HEXISTS', call.key, 'deleted') == 0 then
    local queue, refusal = queues.open(call)
    if not queue then return calls.reply(call, refusal) end
    if not args.force and line.length(queue) > 0 then return calls.reply(call, 'queue_not_empty') end
    if args.archives and queue.rules.export ~= false then archives.end_log(queue, args.archives, args.by) end
    write.hset(call, call.key, 'deleted', '1')
    write.hdel(call, call.key, 'rules', 'config')
    write.hdel(call, keys.airport_queues, call.key)
  end
  local names, work_limit, erased_to = unpack(redis.call('HMGET', call.key, 'products', 'work_limit', 'erased_to'))
  local work_left = erase_drivers(call, keys, tonumber(work_limit) or limits.WORK_LIMIT)
  work_left = erase_trips(call, keys, work_left)
  work_left = erase_lasting(call, keys, work_left)
  if erase_expiring(call, keys, work_left, erased_to or '0-0') <= 0 then return calls.reply(call, 'ok', 'true') end

  for _, product in ipairs(cjson.decode(names or '[]')) do
    write.unlink(call, keys.line .. ':' .. product, keys.free .. ':' .. product, keys.waiting .. ':' .. product)
  end
  -- A repeat writes too, for WAIT to cover: the first try may not have reached a replica.
  write.unlink(call, call.key, keys.free, keys.heard, keys.away, keys.waiting, keys.returning, keys.counters,
    keys.seen, keys.tally, keys.expiring, keys.samples, keys.imported, keys.breaks)
  archives.drop_or_keep_log(call, keys)
  write.spublish(call, keys.log)
  write.hset(call, call.key, 'deleted', '1')
  write.pexpire(call, call.key, '60000')
  return calls.reply(call, 'ok', 'false')
end)
