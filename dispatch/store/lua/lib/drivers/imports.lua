-- Keeps a repeated import from putting back a driver who has gone since. Their record may have expired by then, so
-- each import's `joined_at` is kept, as it was given, until it is too old to be taken anyway.
local clock = require 'core.clock'
local limits = require 'core.limits'
local shared = require 'shared'
local write = require 'core.write'
local imports = {}

local FORGOTTEN_AT_ONCE = 100

local function is_noted(queue, item)
  local noted = redis.call('ZSCORE', queue.keys.imported, item.driver_id)
  return noted and tonumber(noted) >= item.joined_at
end

-- For an item whose driver is now in line.
function imports.note(queue, item)
  if is_noted(queue, item) then return end
  write.zadd(queue, queue.keys.imported, item.joined_at, item.driver_id)
  write.pexpire(queue, queue.keys.imported, shared.LOOK_BACK_MS + limits.CLOCKS_APART_MS)
end

-- For a driver who is out of the line: whether the wait that the item tells of has ended here. `before` is the
-- record of their last stay, if that is still kept.
function imports.has_ended(queue, item, before)
  return before and clock.to_wall(queue, before.left_at) > item.joined_at or is_noted(queue, item)
end

-- Call it after the script's last note.
function imports.forget_old(queue)
  local key, oldest = queue.keys.imported, string.format('(%d', queue.wall - shared.LOOK_BACK_MS)
  local driver_ids = redis.call('ZRANGEBYSCORE', key, '-inf', oldest, 'LIMIT', '0', FORGOTTEN_AT_ONCE)
  if driver_ids[1] then write.afterwards(queue, 'ZREM', key, unpack(driver_ids)) end
end

return imports
