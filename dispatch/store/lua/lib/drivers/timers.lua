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

function timers.note_shortened(queue, old_rules)
  -- With a new lot, only a position ends a silence.
  local stricter = { away_after = queue.rules.has_lot and not old_rules.has_lot }
  for _, timer in ipairs({ 'away_after', 'grace', 'return' }) do
    if stricter[timer] or timers.length(queue.rules, timer) < timers.length(old_rules, timer) then
      write.hset(queue, queue.key, timer .. '_shortened_at', clock.uptime(queue))
    end
  end
end

-- The driver has shown that they are there, so their silence starts again.
function timers.hear_from(queue, driver)
  if driver.hidden then
    driver.hidden = nil
    records.save_driver(queue, driver)
  end
  if queue.rules.away_after_ms == 0 then return end
  write.zadd(queue, queue.keys.heard, clock.uptime(queue), driver.driver_id)
  queues.wake_sweepers(queue)
end

-- Any call shows that the phone works. Where the queue has a lot, only a position shows where it is.
function timers.note_call(queue, driver)
  driver.hidden = nil
  if not (queue.rules.has_lot or driver.away) then timers.hear_from(queue, driver) end
end

return timers
