#!lua
-- Marks a queue that has come back from a backup, pauses it, and withdraws its offers. A pause alone would still let
-- a held yes win. The service is stopped, so no work limit applies. A repeat with no change between does nothing.
-- In:      reason (the pause's)
-- Out:     ok
-- Events:  backup_restored, queue_paused, then for each trip offer_withdrawn, and trip_waiting or trip_unfulfilled
local calls = require 'core.call'
local change = require 'core.change'
local dispatch = require 'trips.dispatch'
local events = require 'log.events'
local offers = require 'trips.offers'
local pauses = require 'serving.pauses'
local records = require 'core.records'
local write = require 'core.write'

local function recover(queue, reason, changed_at)
  local trip_ids = redis.call('ZRANGE', queue.keys.deadlines, '0', '-1')
  events.log(queue, 'backup_restored', {
    last_seq = queue.first_seq, seconds = math.max(0, queue.wall - (changed_at or queue.wall)) / 1000,
    trip_ids = trip_ids[1] and trip_ids,
  })
  pauses.begin(queue, { reason = reason })
  for _, trip_id in ipairs(trip_ids) do
    local trip = records.trip(queue, trip_id)
    offers.withdraw_after(queue, trip, 0, 'backup_restored')
    dispatch.move_on(queue, trip)
  end
end

return calls.script(function(call, args)
  local changed_at, recovered_at, recovered_seq = unpack(
    redis.call('HMGET', call.key, 'changed_at', 'recovered_at', 'recovered_seq'))
  return change.make(call, function(queue)
    local is_repeat = recovered_at == changed_at and tonumber(recovered_seq) == queue.first_seq
    if not is_repeat then recover(queue, args.reason, changed_at) end
    write.hset(queue, queue.key, 'recovered_at', queue.wall_text, 'recovered_seq', queue.seq)
    return 'ok'
  end)
end)
