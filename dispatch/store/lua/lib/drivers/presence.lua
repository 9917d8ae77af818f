-- Who is there. An away driver fills a place and gets no offer. Their score in the away set is when their
-- grace would have begun, had all their time away in this stay been one stretch.
local clock = require 'core.clock'
local events = require 'log.events'
local limits = require 'core.limits'
local line = require 'drivers.line'
local queues = require 'core.queue'
local records = require 'core.records'
local timers = require 'drivers.timers'
local write = require 'core.write'
local presence = {}

-- `since` is an uptime, and by default the present one.
function presence.go_away(queue, driver, reason, since)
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
  events.log(queue, 'driver_away', { driver_id = driver.driver_id, reason = reason })
end

-- A position outside the lot. The first few in a row may be a parked car's strays.
function presence.note_outside(queue, driver)
  if not driver.away then
    driver.strays = 1
    presence.go_away(queue, driver, 'outside_lot')
  elseif driver.strays then
    driver.strays = driver.strays < limits.MAX_STRAYS and driver.strays + 1 or nil
    records.save_driver(queue, driver)
  end
end

-- For a driver who has a place back, and is not known to be in the lot. They get no offer until a position shows it.
function presence.await_return(queue, driver)
  local rules, uptime = queue.rules, clock.uptime(queue)
  -- With no heartbeats, apps send no positions.
  if not rules.has_lot or rules.away_after_ms == 0 then return timers.hear_from(queue, driver) end
  presence.go_away(queue, driver, 'returning')
  -- Its own timer ends this absence, so grace is put out of the way.
  write.zadd(queue, queue.keys.away, uptime + timers.length(rules, 'return'), driver.driver_id)
  write.zadd(queue, queue.keys.returning, uptime, driver.driver_id)
end

function presence.come_back(queue, driver)
  local keys, uptime = queue.keys, clock.uptime(queue)
  local used = uptime - math.max(redis.call('ZSCORE', keys.away, driver.driver_id), timers.shortened_at(queue, 'grace'))
  local brief = used - (driver.grace_used or 0) <= math.max(queue.rules.away_after_ms, limits.STRAY_MS)
  if driver.away == 'returning' then
    write.zrem(queue, keys.returning, driver.driver_id)
  elseif not (driver.away == 'outside_lot' and driver.strays and brief) then
    driver.grace_used, driver.back_at = used, uptime
  end
  write.zrem(queue, keys.away, driver.driver_id)
  if driver.away == 'missed_offers' then driver.missed = nil end
  driver.away, driver.strays = nil, nil
  line.mark_free(queue, driver)
  records.save_driver(queue, driver)
  events.log(queue, 'driver_returned', { driver_id = driver.driver_id })
end

return presence
