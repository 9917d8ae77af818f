-- A trip with its rider aboard. Under `complete_trips`, it and its driver are remembered until it ends.
local limits = require 'core.limits'
local records = require 'core.records'
local ride = {}

-- Whether it can be completed. One that started under the key can, even if that has been turned off since.
function ride.is_followed(queue, trip)
  return queue.rules.complete_trips or trip.kept_until ~= nil
end

local function save(queue, trip, kept_until)
  trip.kept_until = kept_until
  records.save_trip(queue, trip)
  -- One who has joined again, or left, is remembered as any such driver is.
  local driver = records.driver(queue, trip.driver_id)
  if driver and driver.status == 'matched' and driver.trip_id == trip.trip_id then
    driver.kept_until = kept_until
    records.save_driver(queue, driver)
  end
end

function ride.start(queue, trip)
  trip.started_at = queue.now
  save(queue, trip, queue.rules.complete_trips and queue.now + limits.LONGEST_RIDE_MS or nil)
end

-- From now on, both are remembered for `retention_seconds`.
function ride.finish(queue, trip)
  save(queue, trip, trip.kept_until and queue.now)
end

return ride
