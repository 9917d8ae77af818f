-- Who is there. An away driver fills a place and gets no offer. Their score in the away set is when their
-- grace would have begun, had all their time away in this stay been one stretch.
local clock = require 'core.clock'
local events = require 'log.events'
local limits = require 'core.limits'
local line = require 'drivers.line'
local queues = require 'core.queue'
local records = require 'core.records'
local timers = require 'absence.timers'
local write = require 'core.write'
local presence = {}

-- `since` is an uptime, and by default the present one. `break_seconds_left` is for the log.
function presence.go_away(queue, driver, reason, since, break_seconds_left)
  local keys = queue.keys
  if not driver.away then
    if driver.grace_used and (driver.back_at or 0) < timers.shortened_at(queue, 'grace') then
      driver.grace_used = nil
    end
    line.take_out(queue, keys.free, driver)
    write.zrem(queue, keys.heard, driver.driver_id)
    write.zadd(queue, keys.away, (since or clock.uptime(queue)) - (driver.grace_used or 0), driver.driver_id)
    queues.wake_sweepers(queue)
  end
  driver.away = reason
  records.save_driver(queue, driver)
  events.log(queue, 'driver_away', {
    driver_id = driver.driver_id, reason = reason, break_seconds_left = break_seconds_left,
  })
end

-- A position outside the lot. The first few in a row may be a parked car's strays.
function presence.note_outside(queue, driver)
  if not driver.away then
    driver.strays = 1
    presence.go_away(queue, driver, 'outside_lot')
  elseif driver.strays and not queue.frozen_at then
    driver.strays = driver.strays < limits.MAX_STRAYS and driver.strays + 1 or nil
    records.save_driver(queue, driver)
  end
end

-- With no heartbeats, apps send no positions.
function presence.needs_positions(rules)
  return rules.has_lot and rules.away_after_ms > 0
end

-- For a driver who has been returning since this uptime. Its own timer ends that absence, before grace can.
function presence.put_off_grace(queue, driver, since)
  write.zadd(queue, queue.keys.away, since + timers.length(queue.rules, 'return'), driver.driver_id)
end

local function start_return(queue, driver, since)
  presence.go_away(queue, driver, 'returning')
  presence.put_off_grace(queue, driver, since)
  write.zadd(queue, queue.keys.returning, since, driver.driver_id)
end

-- For a driver who has a place back, and is not known to be in the lot. They get no offer until a position shows it.
function presence.await_return(queue, driver)
  if not presence.needs_positions(queue.rules) then return timers.hear_from(queue, driver) end
  driver.unheard = nil
  start_return(queue, driver, clock.uptime(queue))
end

-- For a driver who is given a place with no word from them, in any queue. They get no offer until some comes, and
-- have at least as long for that as a silent driver has.
function presence.await_word(queue, driver)
  local rules = queue.rules
  local least = math.max(limits.UNHEARD_MS, rules.away_after_ms + rules.grace_ms)
  driver.unheard = true
  start_return(queue, driver, clock.uptime(queue) + math.max(0, least - timers.length(rules, 'return')))
end

function presence.end_absence(queue, driver, reason)
  if driver.away == 'returning' then write.zrem(queue, queue.keys.returning, driver.driver_id) end
  write.zrem(queue, queue.keys.away, driver.driver_id)
  driver.away, driver.strays, driver.unheard = nil, nil, nil
  line.mark_free(queue, driver)
  records.save_driver(queue, driver)
  events.log(queue, 'driver_returned', { driver_id = driver.driver_id, reason = reason })
end

-- For an absence that is ending. One whose grace was put off gives none back.
function presence.use_grace(queue, driver)
  local uptime = clock.uptime(queue)
  local score = math.min(redis.call('ZSCORE', queue.keys.away, driver.driver_id), uptime - (driver.grace_used or 0))
  local used = uptime - math.max(score, timers.shortened_at(queue, 'grace'))
  local brief = used - (driver.grace_used or 0) <= math.max(queue.rules.away_after_ms, limits.STRAY_MS)
  local uses_no_grace = driver.away == 'returning' or driver.away == 'outside_lot' and driver.strays and brief
    or driver.away == 'silent' and timers.excuses_silence(queue)
  if not uses_no_grace then driver.grace_used, driver.back_at = used, uptime end
end

function presence.come_back(queue, driver)
  presence.use_grace(queue, driver)
  if driver.away == 'missed_offers' then driver.missed = nil end
  presence.end_absence(queue, driver)
end

-- For a driver who was made away for missed offers: whether the rules in force would have done that too.
function presence.is_over_missed_limit(queue, driver)
  local limit = queue.rules.missed_offer_limit
  return limit > 0 and limit <= (driver.missed_limit or driver.missed or limit)
end

-- For a driver whom new rules would not have made away. The absence uses no grace.
function presence.excuse(queue, driver)
  presence.end_absence(queue, driver, 'rules_changed')
  timers.hear_from(queue, driver)
end

return presence
