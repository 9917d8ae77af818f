-- What declines and missed offers cost a driver, where the rules set a limit on them.
local moves = require 'drivers.moves'
local presence = require 'drivers.presence'
local records = require 'core.records'
local strikes = {}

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

-- Returns whether the decline sent the driver to the tail.
function strikes.count_decline(queue, driver)
  if not strike(queue, driver, 'declines', queue.rules.decline_limit) then return false end
  moves.send_to_tail(queue, driver, 'decline_limit')
  return true
end

function strikes.count_miss(queue, driver)
  if strike(queue, driver, 'missed', queue.rules.missed_offer_limit) then
    presence.go_away(queue, driver, 'missed_offers')
  end
  strikes.count_decline(queue, driver)
end

return strikes
