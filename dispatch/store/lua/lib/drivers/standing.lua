-- What a driver's reply needs beyond their record: figures that rest on the rules, the timers or their trip.
local backing_out = require 'trips.backing_out'
local breaks = require 'absence.breaks'
local clock = require 'core.clock'
local decline_limit = require 'drivers.decline_limit'
local records = require 'core.records'
local ride = require 'trips.ride'
local timers = require 'absence.timers'
local standing = {}

local IS_VAGUE = '"is_vague":true,'

local function trip_members(queue, driver)
  local key = queue.keys.trip_prefix .. driver.trip_id
  local trip = records.load(queue, key)
  -- Once a trip is forgotten, another may take its id.
  if not trip or trip.status ~= 'matched' or trip.driver_id ~= driver.driver_id then return '' end
  local release_left = backing_out.time_left(queue, trip)
  return '"trip":' .. clock.record_on_wall(queue, 'trip', queue.texts[key])
    .. (release_left and string.format(',"release_left":%d,', release_left) or ',')
    .. (ride.is_followed(queue, trip) and '"complete_trips":true,' or '')
end

local function grace_left(queue, driver)
  local keys, driver_id = queue.keys, driver.driver_id
  local left = timers.left(queue, 'grace', redis.call('ZSCORE', keys.away, driver_id))
  local returning_since = driver.away == 'returning' and redis.call('ZSCORE', keys.returning, driver_id)
  return math.max(0, returning_since and math.min(left, timers.left(queue, 'return', returning_since)) or left)
end

-- An older replica takes a good position and leaves `vague_at` as it is.
function standing.is_vague(queue, driver)
  if not (driver.vague_at and queue.rules.has_lot) then return false end
  local heard_at = redis.call('ZSCORE', queue.keys.heard, driver.driver_id)
  if driver.away == 'silent' then
    heard_at = redis.call('ZSCORE', queue.keys.away, driver.driver_id) + (driver.grace_used or 0)
      - queue.rules.away_after_ms
    -- Stricter rules start everyone's silence anew.
    if heard_at <= timers.shortened_at(queue, 'away_after') then return true end
  end
  return tonumber(heard_at or 0) <= driver.vague_at
end

-- Members of a JSON object, each with a comma after it. views/driver.py lists them.
function standing.members(queue, driver)
  if driver.status == 'matched' then return trip_members(queue, driver) end
  -- It may be why they lost their place.
  if driver.status == 'left' then return driver.vague_at and driver.reason == 'grace_expired' and IS_VAGUE or '' end
  local json = ''
  if queue.rules.decline_limit > 0 then
    json = string.format('"declines_left":%d,', decline_limit.declines_left(queue, driver))
  end
  if driver.away and not driver.on_break then
    json = json .. string.format('"grace_left":%d,', grace_left(queue, driver))
  end
  if queue.rules.break_ms or driver.on_break then
    json = json .. string.format('"break_left":%d,', breaks.left(queue, driver))
  end
  if driver.vague_at and standing.is_vague(queue, driver) then json = json .. IS_VAGUE end
  return json
end

return standing
