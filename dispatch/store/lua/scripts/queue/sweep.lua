#!lua
-- Acts on the deadlines that have passed, then goes on with work that was put off, all within the work limit.
-- Any worker may sweep; to spare Redis, the others stand by while one keeps it up.
-- In:      sweeper (the worker's id; absent in simulated time), take_lease (the queue is this worker's share)
-- Out:     ok, and the milliseconds until the caller should sweep again: null while no timer runs
-- Events:  break_ended, driver_away, driver_returned, driver_left, offer_expired, trip_unfulfilled, the matches and
--          offers that follow, backlog_started, backlog_cleared, checkpoint or checkpoint_part
local calls = require 'core.call'
local change = require 'core.change'
local checkpoints = require 'log.checkpoint_parts'
local deadlines = require 'trips.deadlines'
local dispatch = require 'trips.dispatch'
local enrol = require 'absence.enrol'
local events = require 'log.events'
local limits = require 'core.limits'
local review = require 'absence.review'
local views = require 'core.views'
local write = require 'core.write'

local function resume_enrolling(queue)
  -- A replica of format 1 may have turned heartbeats off again.
  if queue.rules.away_after_ms == 0 then return enrol.stop(queue) end
  enrol.advance(queue, unpack(cjson.decode(queue.enrolling)))
end

local function sweep(queue, sweeper)
  if queue.reviewing then
    review.advance(queue, unpack(cjson.decode(queue.reviewing)))
    dispatch.serve_waiting(queue)
  end
  -- Most sweeps find nothing to do, and look at each timer only here.
  local wait = deadlines.next(queue)
  if wait <= 0 or queue.backlog or queue.enrolling then
    if wait <= 0 then deadlines.act_on_passed(queue) end
    if queue.backlog then dispatch.serve_backlog(queue) end
    if queue.enrolling then resume_enrolling(queue) end
    wait = deadlines.next(queue)
  end
  if queue.checkpointing or events.checkpoint_is_due(queue) then checkpoints.advance(queue) end
  if queue.backlog or queue.enrolling or queue.reviewing or queue.checkpointing then wait = 0 end

  if wait == math.huge then
    write.hdel(queue, queue.key, 'pulse_at', 'sweeper', 'swept_at', 'resumer')
    return 'ok'
  end
  if sweeper then
    write.hset(queue, queue.key,
      'pulse_at', queue.wall_text, 'sweeper', sweeper, 'swept_at', queue.wall_text, 'resumer', sweeper)
    wait = math.min(wait, limits.PULSE_MS)
  end
  return 'ok', views.number, math.max(0, wait)
end

return calls.script(function(call, args)
  local holder, swept_at, resumer, backlog, checkpointing, enrolling, reviewing = unpack(redis.call('HMGET', call.key,
    'sweeper', 'swept_at', 'resumer', 'backlog', 'checkpointing', 'enrolling', 'reviewing'))
  local is_taken = holder and holder ~= args.sweeper and math.abs(call.wall - swept_at) < limits.LEASE_MS
  -- A sweeper of format 1 does not sign as `resumer`, and would never go on with what was put off. One of
  -- format 2 signs, but knows of no review.
  local is_neglected = reviewing or resumer ~= holder and (backlog or checkpointing or enrolling)
  if args.sweeper and not args.take_lease and is_taken and not is_neglected then
    return calls.reply(call, 'ok', limits.STANDBY_MS)
  end
  return change.make(call, function(queue)
    queue.checkpointing, queue.enrolling, queue.reviewing = checkpointing, enrolling, reviewing
    return sweep(queue, args.sweeper)
  end)
end)
