-- Where a driver stands under the decline limit. strikes.lua counts the declines.
local decline_limit = {}

-- A floor or an offer from before the decline limit costs nothing: the driver was told so. Each keeps this mark of the
-- limit in force, which is the number of the event that brought it in. It is nil with no limit, or one from the start.
function decline_limit.since(queue)
  return queue.rules.decline_limit > 0 and tonumber(redis.call('HGET', queue.key, 'decline_limit_since')) or nil
end

-- The last of them sends the driver to the tail. A lower limit counts from its own start.
function decline_limit.declines_left(queue, driver)
  local limit = queue.rules.decline_limit
  if (driver.declines_limit or limit) > limit then return limit end
  return math.max(1, limit - (driver.declines or 0))
end

return decline_limit
