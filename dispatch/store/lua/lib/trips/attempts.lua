-- A trip's `attempts` counts its offers. Three things follow from that one count, and each has its name here: how
-- much of the rider's patience is used, which bin is next, and which random draw is next.
local shared = require 'shared'
local attempts = {}

function attempts.start(trip)
  trip.attempts, trip.had = 0, {}
end

-- The number of the latest offer, which is 0 before the first.
function attempts.latest(trip)
  return trip.attempts
end

-- A trip comes with one draw for each offer that its rider will wait for.
function attempts.patience(trip)
  return #trip.draws / shared.DRAW_DIGITS
end

function attempts.has_patience(trip)
  return trip.attempts < attempts.patience(trip)
end

function attempts.next_bin(trip)
  return trip.attempts + 1
end

-- Returns the draw, and the number that all draws lie below.
function attempts.next_draw(trip)
  local digits = shared.DRAW_DIGITS
  return tonumber(string.sub(trip.draws, trip.attempts * digits + 1, (trip.attempts + 1) * digits), 16), 16 ^ digits
end

-- Uses up one offer's patience, the next bin and the next draw. Returns the offer's number.
function attempts.spend(trip, driver_id)
  trip.attempts = trip.attempts + 1
  trip.had[trip.attempts] = driver_id
  return trip.attempts
end

-- Gives back all three for the offers after this one, as if they had not been made.
function attempts.rewind(trip, attempt)
  for later = attempt + 1, trip.attempts do trip.had[later] = nil end
  trip.attempts = attempt
end

return attempts
