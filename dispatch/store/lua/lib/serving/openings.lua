-- Notes what a call has done that may give a waiting trip an eligible driver. No such trip had one before, so nothing
-- else needs a look. `queue.openings` has, by product, the ids of drivers who have become free, and maybe `anyone`.
local mechanisms = require 'trips.mechanisms'
local products = require 'core.products'
local openings = {}

local function opening(queue, product)
  queue.openings = queue.openings or {}
  queue.openings[product] = queue.openings[product] or {}
  return queue.openings[product]
end

function openings.note_free(queue, driver)
  for _, product in ipairs(products.of(driver)) do table.insert(opening(queue, product), driver.driver_id) end
end

-- Any free driver of these products may now be eligible.
function openings.note_anyone(queue, names)
  for _, product in ipairs(names) do opening(queue, product).anyone = true end
end

-- Drivers of these products may have moved back in the line, or their plan has changed.
function openings.note_places(queue, names)
  if mechanisms[queue.rules.mechanism].bars_places then openings.note_anyone(queue, names) end
end

return openings
