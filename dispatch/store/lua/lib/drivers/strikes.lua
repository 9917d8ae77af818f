-- What declines and missed offers cost a driver, where the rules set a limit on them.
local decline_limit = require 'drivers.decline_limit'
local moves = require 'drivers.moves'
local presence = require 'absence.presence'
local records = require 'core.records'
local write = require 'core.write'
local strikes = {}

strikes.limit_since = decline_limit.since

function strikes.note_new_limit(queue, old_rules)
  if queue.rules.decline_limit > 0 and old_rules.decline_limit == 0 then
    write.hset(queue, queue.key, 'decline_limit_since', queue.seq)
  end
end

-- Adds one to the driver's `missed` or `declines`, and says whether that reaches the limit. A lower limit counts
-- from its own start.
local function strike(queue, driver, tally, limit)
  if limit == 0 then return false end
  local counted_under = tally .. '_limit'
  if (driver[counted_under] or limit) > limit then driver[tally] = nil end
  driver[tally], driver[counted_under] = (driver[tally] or 0) + 1, limit
  records.save_driver(queue, driver)
  return driver[tally] >= limit
end

-- `limit_since` is the mark of the offer, or of the floor that declined it. Returns whether the driver was sent to
-- the tail.
function strikes.count_decline(queue, driver, limit_since)
  if limit_since ~= strikes.limit_since(queue) then return false end
  if not strike(queue, driver, 'declines', queue.rules.decline_limit) then return false end
  moves.send_to_tail(queue, driver, 'decline_limit')
  return true
end

function strikes.count_miss(queue, driver, limit_since)
  if strike(queue, driver, 'missed', queue.rules.missed_offer_limit) then
    presence.go_away(queue, driver, 'missed_offers')
  end
  strikes.count_decline(queue, driver, limit_since)
end

return strikes
