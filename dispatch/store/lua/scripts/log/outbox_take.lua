#!lua flags=allow-oom
-- Moves the webhook's cursor past a batch that was delivered, and leases the next to the caller. A batch keeps its
-- end until it is delivered, so each try is the same message. With nothing to send, nobody holds the lease.
-- A queue that does not export its log has nothing to send.
-- In:      holder, lease_ms, delivered (the end of the caller's last batch), since (when the webhook was set),
--          limit, types
-- Out:     created and [[id, type, seq, at, fields]…, the batch's first id, its last, how many events were trimmed
--          before it]; or ok and [the milliseconds to wait, whether another holds the lease]
local change = require 'core.change'
local clock = require 'core.clock'
local lease = require 'log.lease'
local limits = require 'core.limits'
local reading = require 'log.reading'
local write = require 'core.write'

return change.timed_script(function(queue, args)
  if queue.rules.export == false then return 'ok', '[' .. limits.BUSY_LOOK_MS .. ',false]' end
  local outbox, held_for = queue.keys.outbox, lease.left_to_another(queue, '', args.holder)
  if held_for then return 'ok', '[' .. held_for .. ',true]' end
  local holder, cursor, seq, through, through_seq, missed = unpack(redis.call('HMGET', outbox,
    'holder', 'cursor', 'seq', 'through', 'through_seq', 'missed'))

  local function move_cursor(id, its_seq)
    cursor, seq, through = id, its_seq, nil
    write.hset(queue, outbox, 'cursor', cursor, 'seq', seq)
    lease.release(queue, '')
    write.hdel(queue, outbox, 'oldest', 'oldest_at', 'through', 'through_seq', 'missed')
  end

  if not cursor then
    -- If that time is still to come, the clock has stepped back by at least as much, and so have the events' ids.
    local since = math.max(1, math.min(args.since, 2 * queue.wall - args.since))
    local before = redis.call('XREVRANGE', queue.keys.log, string.format('(%d-0', since), '-', 'COUNT', '1')[1]
    move_cursor(before and before[1] or '0-0', before and reading.seq_of(before) or 0)
  elseif holder == args.holder and through == args.delivered then
    if missed ~= '0' then write.hincrby(queue, outbox, 'trimmed', missed) end
    move_cursor(through, through_seq)
  end

  local entries = through and reading.entries_after(queue, cursor, through, args.limit) or {}
  if not entries[1] then entries = reading.entries_after(queue, cursor, '+', args.limit) end
  if not entries[1] then return 'ok', '[' .. reading.await_news(queue) .. ',false]' end

  local first, last, news = entries[1], entries[#entries], reading.news_among(entries, args.types)
  missed = reading.seq_of(first) - seq - 1
  if not news[1] and missed == 0 then
    move_cursor(last[1], reading.seq_of(last))
    return 'ok', '[' .. (seq == queue.seq and reading.await_news(queue) or 0) .. ',false]'
  end
  lease.grant(queue, '', args.holder, args.lease_ms)
  write.hset(queue, outbox, 'through', last[1], 'through_seq', reading.seq_of(last), 'missed', missed)
  if write.hsetnx(queue, outbox, 'oldest', first[1]) then
    local logged_at = clock.from_wall(queue, clock.not_after_wall(queue, reading.time_of(first)))
    -- With its id, since an older replica leaves this field behind when it moves on.
    write.hset(queue, outbox, 'oldest_at', cjson.encode({ [first[1]] = logged_at }))
  end
  return 'created', string.format('[[%s],"%s","%s",%d]', table.concat(news, ','), first[1], last[1], missed)
end)
