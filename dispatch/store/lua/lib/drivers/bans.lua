-- Lists the latest bans, for checkpoints. A ban itself is in the driver's record, and an older replica changes only
-- that. So the list, of [driver, the ban's end], just says where to look.
local limits = require 'core.limits'
local line = require 'drivers.line'
local records = require 'core.records'
local write = require 'core.write'
local bans = {}

local function listed(queue)
  return cjson.decode(redis.call('HGET', queue.key, 'bans') or '[]')
end

function bans.note(queue, driver)
  local kept = {}
  for _, ban in ipairs(listed(queue)) do
    if ban[1] ~= driver.driver_id and ban[2] > queue.now then kept[#kept + 1] = ban end
  end
  kept[#kept + 1] = { driver.driver_id, driver.banned_until }
  if #kept > limits.LISTED_BANS then table.remove(kept, 1) end
  write.hset(queue, queue.key, 'bans', cjson.encode(kept))
end

-- Each is [driver, the seconds that are left].
function bans.in_force(queue)
  local found = {}
  for _, ban in ipairs(listed(queue)) do
    local driver = ban[2] > queue.now and records.driver(queue, ban[1])
    if driver and line.is_banned(queue, driver) then
      found[#found + 1] = { ban[1], (driver.banned_until - queue.now) / 1000 }
    end
  end
  return found
end

return bans
