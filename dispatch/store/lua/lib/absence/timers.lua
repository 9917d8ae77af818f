-- Silence, grace and the drive back each run from a driver's score in a sorted set. Where new rules shorten one,
-- it runs from that change at the earliest, so that nobody who kept the old rule breaks the new one.
local clock = require 'core.clock'
local queues = require 'core.queue'
local records = require 'core.records'
local shared = require 'shared'
local write = require 'core.write'
local timers = {}

function timers.shortened_at(queue, timer)
  return tonumber(redis.call('HGET', queue.key, timer .. '_shortened_at')) or 0
end

function timers.length(rules, timer)
  if timer == 'return' then return rules.return_ms or shared.DEFAULT_RETURN_MS end
  return rules[timer .. '_ms']
end

local function spared_until(queue)
  return tonumber(redis.call('HGET', queue.key, 'spared_until')) or 0
end

-- The milliseconds that are left of a timer which runs from this score.
function timers.left(queue, timer, score)
  local ends_at = math.max(score, timers.shortened_at(queue, timer)) + timers.length(queue.rules, timer)
  if timer ~= 'away_after' then ends_at = math.max(ends_at, spared_until(queue)) end
  return ends_at - clock.uptime(queue)
end

function timers.freeze(queue)
  if queue.frozen_at then return end
  queue.frozen_at = clock.uptime(queue)
  write.hset(queue, queue.key, 'frozen_at', queue.frozen_at)
end

-- The uptime goes on from where it stood. No place is lost until every phone has had its time to report.
function timers.thaw(queue)
  if not queue.frozen_at then return end
  local rules, uptime = queue.rules, queue.frozen_at
  -- `frozen_ms` is the part of the downtime that was no outage.
  write.hincrby(queue, queue.key, 'frozen_ms', queue.now - uptime - queue.downtime)
  queue.downtime, queue.frozen_at = queue.now - uptime, nil
  write.hset(queue, queue.key, 'downtime', queue.downtime,
    'spared_until', uptime + (rules.away_after_ms > 0 and rules.away_after_ms or rules.offer_ms))
  write.hdel(queue, queue.key, 'frozen_at')
  queues.wake_sweepers(queue)
end

-- During a freeze and just after it, a silence is taken to be the platform's.
function timers.excuses_silence(queue)
  return queue.frozen_at or clock.uptime(queue) < spared_until(queue)
end

function timers.note_shortened(queue, old_rules)
  -- With a new lot, only a position ends a silence.
  local stricter = { away_after = queue.rules.has_lot and not old_rules.has_lot }
  for _, timer in ipairs({ 'away_after', 'grace', 'return' }) do
    if stricter[timer] or timers.length(queue.rules, timer) < timers.length(old_rules, timer) then
      write.hset(queue, queue.key, timer .. '_shortened_at', clock.uptime(queue))
    end
  end
end

-- The driver has shown that they are there, so their silence starts again: now, or at an earlier uptime.
function timers.hear_from(queue, driver, heard_at)
  if driver.hidden then
    driver.hidden = nil
    records.save_driver(queue, driver)
  end
  if queue.rules.away_after_ms == 0 then return end
  write.zadd(queue, queue.keys.heard, heard_at or clock.uptime(queue), driver.driver_id)
  if not queue.frozen_at then queues.wake_sweepers(queue) end
end

-- Any call shows that the phone works. Where the queue has a lot, only a position shows where it is.
function timers.note_call(queue, driver)
  driver.hidden = nil
  if not (queue.rules.has_lot or driver.away) then timers.hear_from(queue, driver) end
end

return timers
