-- A driver on a break is away, and spends their allowance in place of grace. Their score, in the set of breaks and in
-- the away set, is the uptime at which it runs out. Meanwhile their reports are only noted, for when it ends.
local clock = require 'core.clock'
local events = require 'log.events'
local limits = require 'core.limits'
local presence = require 'absence.presence'
local records = require 'core.records'
local timers = require 'absence.timers'
local write = require 'core.write'
local breaks = {}

local function unspent(queue, driver)
  return math.max(0, (queue.rules.break_ms or 0) - (driver.break_used or 0))
end

-- In milliseconds. A break that is under way keeps its end under a smaller allowance.
function breaks.left(queue, driver)
  if not driver.on_break then return unspent(queue, driver) end
  return math.max(0, driver.on_break.ends_at - math.max(clock.uptime(queue), driver.on_break.since))
end

local function set_end(queue, driver, ends_at)
  driver.on_break.ends_at = ends_at
  write.zadd(queue, queue.keys.breaks, ends_at, driver.driver_id)
  write.zadd(queue, queue.keys.away, ends_at, driver.driver_id)
  records.save_driver(queue, driver)
end

-- Nil while no heartbeats are asked for. Without a lot, the call that starts the break is one.
local function last_heard(queue, driver)
  local rules, uptime = queue.rules, clock.uptime(queue)
  if rules.away_after_ms == 0 then return nil end
  if not rules.has_lot then return uptime end
  if driver.away then return uptime - rules.away_after_ms end
  return tonumber(redis.call('ZSCORE', queue.keys.heard, driver.driver_id))
end

-- For a driver in line who holds no offer. It makes up for no absence that came before it.
function breaks.start(queue, driver)
  local uptime, left = clock.uptime(queue), unspent(queue, driver)
  driver.on_break = {
    since = uptime, heard_at = last_heard(queue, driver),
    outside = driver.away == 'outside_lot' or nil, missed_offers = driver.away == 'missed_offers' or nil,
  }
  if driver.away then presence.use_grace(queue, driver) end
  driver.strays, driver.hidden = nil, nil
  presence.go_away(queue, driver, 'break', nil, left / 1000)
  set_end(queue, driver, uptime + left)
end

-- `present` is as in a heartbeat.
function breaks.note_report(queue, driver, present)
  if present == nil then return end
  driver.on_break.outside = not present or nil
  if present then driver.on_break.heard_at = queue.rules.away_after_ms > 0 and clock.uptime(queue) or nil end
  records.save_driver(queue, driver)
end

-- A join shows that somebody is looking at the phone, as a heartbeat does not.
function breaks.note_join(queue, driver)
  if driver.on_break.missed_offers then driver.on_break.missed_offers, driver.missed = nil, nil end
  breaks.note_report(queue, driver, true)
end

-- After the allowance has been raised.
function breaks.extend(queue, driver)
  local ends_at = driver.on_break.since + unspent(queue, driver)
  if ends_at > driver.on_break.ends_at then set_end(queue, driver, ends_at) end
end

-- For a driver who gets the place of an earlier stay back. Its breaks come back with it.
function breaks.add_earlier(queue, driver)
  local used = driver.earlier_break_used
  driver.break_used, driver.earlier_break_used = (driver.break_used or 0) + used, nil
  if not driver.on_break then return end
  set_end(queue, driver, driver.on_break.ends_at - math.min(used, breaks.left(queue, driver)))
end

-- Charges for the break, and returns the uptime at which it ended. The caller decides what becomes of the driver.
function breaks.close(queue, driver)
  local since, ends_at = driver.on_break.since, driver.on_break.ends_at
  local ended_at = ends_at - breaks.left(queue, driver)
  local charged = math.max(ended_at - since, math.min(limits.LEAST_BREAK_MS, ends_at - since))
  driver.on_break, driver.break_used = nil, (driver.break_used or 0) + charged
  write.zrem(queue, queue.keys.breaks, driver.driver_id)
  events.log(queue, 'break_ended', {
    driver_id = driver.driver_id, seconds = (ended_at - since) / 1000, ran_out = ended_at == ends_at or nil,
  })
  return ended_at
end

-- Why the driver is away once their break is over, under the rules of that moment. Nil if they are back.
local function absence_after(queue, driver, noted)
  local rules = queue.rules
  if noted.missed_offers and presence.is_over_missed_limit(queue, driver) then return 'missed_offers' end
  if noted.outside and rules.has_lot then return 'outside_lot' end
  local is_silent = rules.away_after_ms > 0 and noted.heard_at and timers.left(queue, 'away_after', noted.heard_at) <= 0
  return is_silent and 'silent' or nil
end

-- To end a break just before the next position must not cost a driver with no grace their place. So what they lack of
-- one heartbeat's time is taken from the allowance.
local function borrow_grace(queue, driver)
  local grace_left = math.max(0, queue.rules.grace_ms - (driver.grace_used or 0))
  local borrowed = math.min(math.max(0, queue.rules.away_after_ms - grace_left), unspent(queue, driver))
  driver.break_used = driver.break_used + borrowed
  return borrowed
end

-- The usual rules of presence hold again. The caller must then serve the waiting trips.
function breaks.finish(queue, driver)
  local noted = driver.on_break
  local ended_at, reason = breaks.close(queue, driver), absence_after(queue, driver, noted)
  if reason then
    driver.away = nil
    return presence.go_away(queue, driver, reason, ended_at + borrow_grace(queue, driver))
  end
  presence.end_absence(queue, driver)
  timers.hear_from(queue, driver, noted.heard_at)
end

return breaks
