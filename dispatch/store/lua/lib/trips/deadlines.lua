-- The deadlines that a sweep acts on: drivers' breaks, silence, grace and drive back, offers, and riders' waits.
local breaks = require 'absence.breaks'
local clock = require 'core.clock'
local dispatch = require 'trips.dispatch'
local events = require 'log.events'
local feedback = require 'plan.feedback'
local limits = require 'core.limits'
local line = require 'drivers.line'
local moves = require 'drivers.moves'
local offers = require 'trips.offers'
local presence = require 'absence.presence'
local records = require 'core.records'
local strikes = require 'drivers.strikes'
local timers = require 'absence.timers'
local waiting = require 'trips.waiting'
local work = require 'core.work'
local write = require 'core.write'
local deadlines = {}

local function first_score(key)
  return redis.call('ZRANGE', key, '0', '0', 'WITHSCORES')[2]
end

local function time_left(queue, key, timer)
  local score = not queue.frozen_at and first_score(key)
  return score and timers.left(queue, timer, score) or math.huge
end

local function break_time_left(queue)
  local ends_at = not queue.frozen_at and first_score(queue.keys.breaks)
  return ends_at and ends_at - clock.uptime(queue) or math.huge
end

-- The milliseconds until the first, which are infinite if there is none.
function deadlines.next(queue)
  local keys = queue.keys
  return math.min((first_score(keys.deadlines) or math.huge) - queue.now, time_left(queue, keys.heard, 'away_after'),
    time_left(queue, keys.away, 'grace'), time_left(queue, keys.returning, 'return'), break_time_left(queue))
end

-- Gives the members one at a time, while work is left.
local function due(queue, key, up_to)
  local members, index = redis.call('ZRANGEBYSCORE', key, '-inf', up_to, 'LIMIT', '0', '100'), 0
  return function()
    index = index + 1
    if not (members[index] and work.is_left(queue)) then return nil end
    work.spend(queue, limits.LOOK_WORK)
    return members[index]
  end
end

local function run_out(queue, key, timer)
  if time_left(queue, key, timer) > 0 then return ipairs({}) end
  return due(queue, key, clock.uptime(queue) - timers.length(queue.rules, timer))
end

local function lose_place(queue, driver)
  local trip = offers.drop(queue, driver, 'withdrawn', 'grace_expired')
  moves.leave(queue, driver, 'grace_expired')
  -- With all that it takes to give the place back once the record has expired.
  events.log(queue, 'driver_left', {
    driver_id = driver.driver_id, reason = 'grace_expired', ticket = driver.ticket,
    waited_seconds = math.max(0, queue.now - driver.joined_at) / 1000,
    min_net_earnings = driver.floor, auto_floor = driver.auto_floor, products = driver.products,
    break_seconds_used = driver.break_used and driver.break_used / 1000,
  })
  if trip then dispatch.move_on(queue, trip) end
end

local function expire(queue, offer, trip)
  local driver = records.driver(queue, offer.driver_id)
  -- The driver could not have answered during an outage or a freeze, and asked not to see what is below their
  -- automatic floor.
  local missed = offer.downtime == queue.downtime and not queue.frozen_at and offer.below_floor ~= 'automatic'
  if missed then feedback.count_answer(queue, offer, driver, 'missed') end
  offers.close(queue, offer, driver, trip, 'expired', { missed = missed })
  if missed then strikes.count_miss(queue, driver, offer.limit_since) end
  line.mark_free(queue, driver)
  dispatch.move_on(queue, trip)
  dispatch.serve_waiting(queue)
end

local function end_breaks(queue)
  for driver_id in due(queue, queue.keys.breaks, clock.uptime(queue)) do
    breaks.finish(queue, records.driver(queue, driver_id))
    dispatch.serve_waiting(queue)
  end
end

local function act_on_drivers(queue)
  local keys = queue.keys
  if break_time_left(queue) <= 0 then
    end_breaks(queue)
    -- Grace must not run out for a driver who is still on a break.
    if break_time_left(queue) <= 0 then return end
  end

  for driver_id in run_out(queue, keys.heard, 'away_after') do
    local heard_at = math.max(redis.call('ZSCORE', keys.heard, driver_id), timers.shortened_at(queue, 'away_after'))
    presence.go_away(queue, records.driver(queue, driver_id), 'silent', heard_at + queue.rules.away_after_ms)
  end

  for driver_id in run_out(queue, keys.away, 'grace') do lose_place(queue, records.driver(queue, driver_id)) end

  for driver_id in run_out(queue, keys.returning, 'return') do
    -- A replica of format 1 brings a driver back without knowing of this set.
    write.zrem(queue, keys.returning, driver_id)
    local driver = records.driver(queue, driver_id)
    if driver and driver.away == 'returning' then lose_place(queue, driver) end
  end
end

local function act_on_trip(queue, trip_id)
  -- An earlier deadline may have moved the trip on.
  local trip = records.trip(queue, trip_id)
  if trip.waiting and queue.now >= trip.give_up_at then dispatch.end_or_extend_wait(queue, trip) end
  for _, offer in ipairs(offers.of(queue, trip)) do
    if queue.now >= offer.expires_at and not offer.accepted then expire(queue, offer, trip) end
  end
end

-- Where more is due than one script can do, offers go first. They would otherwise wait while another product's
-- trips give up.
local function act_on_offers_first(queue)
  local keys = queue.keys
  local fits = redis.call('ZCOUNT', keys.deadlines, '-inf', queue.now) * 2 * limits.LOOK_WORK <= queue.work_limit
  if fits or redis.call('ZCARD', keys.deadlines) == waiting.count(queue) then return end
  local page = math.floor(queue.work_limit / 2)
  for _, trip_id in ipairs(redis.call('ZRANGEBYSCORE', keys.deadlines, '-inf', queue.now, 'LIMIT', '0', page)) do
    if not work.is_left(queue) then return end
    work.spend(queue, 1)
    if not redis.call('ZSCORE', keys.waiting, trip_id) then
      work.spend(queue, limits.LOOK_WORK)
      act_on_trip(queue, trip_id)
    end
  end
end

function deadlines.act_on_passed(queue)
  -- See absence/review.lua.
  if not queue.reviewing then act_on_drivers(queue) end
  if queue.products then act_on_offers_first(queue) end
  for trip_id in due(queue, queue.keys.deadlines, queue.now) do act_on_trip(queue, trip_id) end
end

return deadlines
