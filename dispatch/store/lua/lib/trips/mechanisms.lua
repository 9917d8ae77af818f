-- The table of mechanisms. `range(queue, trip, length)` gives the first and last place that the next offer may go to,
-- and the bin if that range is one. A mechanism that `draws` picks at random there; the others ask the first driver.
-- Under one that `bars_places`, a trip may wait although a driver who has not had it is free.
local attempts = require 'trips.attempts'
local layouts = require 'plan.layout'

local function whole_line(_, _, length)
  return 1, length
end

local function from_first_willing(queue, trip, length)
  return layouts.first_willing_place(queue, trip), length
end

local function next_bin(queue, trip, length)
  local bins, number = layouts.bins(queue, trip.product), attempts.next_bin(trip)
  local bin = bins[number]
  if bin and bin[1] <= length then return bin[1], math.min(bin[2], length), number end
  for index = #bins, 1, -1 do
    if bins[index][1] <= length then return bins[index][1], length end
  end
  return 1, length
end

return {
  strict_fifo = { range = whole_line },
  direct_fifo = { range = from_first_willing, bars_places = true },
  random = { range = whole_line, draws = true },
  randomized_fifo = { range = next_bin, draws = true },
}
