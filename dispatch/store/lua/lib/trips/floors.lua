-- The floors that decline an offer for its driver: their own, and the one that the plan suggests for their place.
local clock = require 'core.clock'
local layouts = require 'plan.layout'
local limits = require 'core.limits'
local records = require 'core.records'
local floors = {}

-- Where no heartbeats are asked for, only a missed offer finds an empty car, and a high floor never misses one.
-- So once a floor has long hidden trips from a driver who makes no call, they are shown one.
local function is_due_a_check(queue, driver)
  local rules, uptime = queue.rules, clock.uptime(queue)
  if rules.away_after_ms > 0 or rules.missed_offer_limit == 0 then return false end
  local hidden = driver.hidden or { trips = 0, since = uptime }
  if hidden.trips >= limits.HIDDEN_TRIPS then
    return uptime - hidden.since >= limits.HIDDEN_OFFER_TIMES * rules.offer_ms
  end
  hidden.trips, driver.hidden = hidden.trips + 1, hidden
  records.save_driver(queue, driver)
  return false
end

-- The floor that declines the chosen driver's offer, or nil if they are to see it. An automatic floor rests on the
-- plan, which may be wrong, so it lets a trip through that is past the bins or on its last offer.
function floors.declining(queue, driver, trip, choice, is_last_offer)
  if not (driver.floor or driver.auto_floor) then return nil end
  local worth, own = trip.net_earnings, driver.floor
  local suggested = layouts.suggested_floor(queue, trip.product, choice.position)
  choice.plan_logged = driver.auto_floor and layouts.is_logged(queue, trip.product)
  local below_own, below_place = own and worth < own, suggested and worth < suggested
  if below_place and driver.auto_floor then
    if choice.bin and not is_last_offer then return math.max(suggested, own or suggested) end
    if not below_own then choice.past_auto_floor = true end
  end
  if not below_own then return nil end
  if below_place or not is_due_a_check(queue, driver) then return own end
  choice.past_floor = true
end

return floors
