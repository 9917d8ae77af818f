-- How long a driver may release a trip with their own token. Without a limit, they could put trips that they have
-- driven back on offer, to clear the line ahead of them.
local elsewhere = require 'drivers.elsewhere'
local shared = require 'shared'
local backing_out = {}

-- For a matched trip whose driver has not joined this queue again. Nil once it is too late.
function backing_out.time_left(queue, trip)
  if trip.started_at or trip.completed_at then return nil end
  local default = shared.DEFAULT_RELEASE_MS
  local left = trip.matched_at + math.max(trip.release_ms or default, queue.rules.release_ms or default) - queue.now
  if left <= 0 or trip ~= queue.just_matched and elsewhere.has_joined(queue, trip) then return nil end
  return left
end

return backing_out
