-- Goes through the away drivers after the rules of presence have been loosened, from the head of the line. Each is
-- treated as if the new rules had held when they went away. `queue.reviewing` is JSON while some are left:
-- [the last ticket that is done, the away_after_ms of the old rules]. Meanwhile no driver's timer is acted on.
local breaks = require 'absence.breaks'
local clock = require 'core.clock'
local limits = require 'core.limits'
local presence = require 'absence.presence'
local records = require 'core.records'
local timers = require 'absence.timers'
local work = require 'core.work'
local write = require 'core.write'
local review = {}

local PAGE = 100

-- By the driver's reason to be away.
local reviews = { ['break'] = breaks.extend }

function reviews.silent(queue, driver, old_away_after)
  local keys, away_after = queue.keys, queue.rules.away_after_ms
  if away_after == 0 then return presence.excuse(queue, driver) end
  if old_away_after == 0 or away_after <= old_away_after then return end
  local score = redis.call('ZSCORE', keys.away, driver.driver_id) + away_after - old_away_after
  local away_from = score + (driver.grace_used or 0)
  if away_from <= clock.uptime(queue) then return write.zadd(queue, keys.away, score, driver.driver_id) end
  presence.excuse(queue, driver)
  -- They have not been heard from, so their silence runs on.
  write.zadd(queue, keys.heard, away_from - away_after, driver.driver_id)
end

function reviews.outside_lot(queue, driver)
  if not queue.rules.has_lot then presence.excuse(queue, driver) end
end

function reviews.returning(queue, driver, old_away_after)
  local is_awaited = driver.unheard and (queue.rules.away_after_ms > 0 or old_away_after == 0)
  if not (is_awaited or presence.needs_positions(queue.rules)) then return presence.excuse(queue, driver) end
  local since = redis.call('ZSCORE', queue.keys.returning, driver.driver_id)
  if since then presence.put_off_grace(queue, driver, math.max(since, timers.shortened_at(queue, 'return'))) end
end

function reviews.missed_offers(queue, driver)
  if not presence.is_over_missed_limit(queue, driver) then presence.excuse(queue, driver) end
end

-- Returns the last ticket that is done, if it ran out of work before the tail.
local function review_after(queue, ticket, old_away_after)
  local keys = queue.keys
  repeat
    local page = redis.call('ZRANGEBYSCORE', keys.line, '(' .. ticket, '+inf', 'WITHSCORES', 'LIMIT', '0', PAGE)
    for index = 1, #page, 2 do
      ticket = page[index + 1]
      work.spend(queue, 2)
      if redis.call('ZSCORE', keys.away, page[index]) then
        local driver = records.driver(queue, page[index])
        work.spend(queue, limits.LOOK_WORK)
        reviews[driver.away](queue, driver, old_away_after)
      end
      if not work.is_left(queue) then return ticket end
    end
  until #page < 2 * PAGE
end

-- The caller must then serve the waiting trips.
function review.advance(queue, ticket, old_away_after)
  ticket = review_after(queue, ticket, old_away_after)
  queue.reviewing = ticket and string.format('[%s,%d]', ticket, old_away_after)
  if queue.reviewing then
    write.hset(queue, queue.key, 'reviewing', queue.reviewing)
  else
    write.hdel(queue, queue.key, 'reviewing')
  end
end

local function has_loosened(new, old, limit)
  return old[limit] > 0 and (new[limit] == 0 or new[limit] > old[limit])
end

-- Starts one if the new rules call for it. The caller must then serve the waiting trips.
function review.start(queue, old)
  local new = queue.rules
  local is_called_for = has_loosened(new, old, 'away_after_ms') or has_loosened(new, old, 'missed_offer_limit')
    or old.has_lot and not new.has_lot or timers.length(new, 'return') ~= timers.length(old, 'return')
    or (new.break_ms or 0) > (old.break_ms or 0)
  if not is_called_for or redis.call('ZCARD', queue.keys.away) == 0 then return end
  -- The drivers whom an unfinished review has not reached went away under still older rules.
  local unfinished = redis.call('HGET', queue.key, 'reviewing')
  review.advance(queue, 0, math.min(old.away_after_ms, unfinished and cjson.decode(unfinished)[2] or math.huge))
  if queue.reviewing then write.spublish(queue, queue.keys.wake) end
end

return review
