-- The line, and its subset of drivers who are free for an offer. Both are ordered by ticket: the number of the
-- event that gave the driver their place.
local openings = require 'serving.openings'
local products = require 'core.products'
local write = require 'core.write'
local line = {}

-- `key` is the line or its free subset. Each product's part of it follows. Returns whether the driver is new there.
function line.enter(queue, key, driver)
  local is_new = write.zadd(queue, key, driver.ticket, driver.driver_id)
  if not queue.products then return is_new end
  for _, product in ipairs(products.of(driver)) do
    write.zadd(queue, products.part_of(queue, key, product), driver.ticket, driver.driver_id)
  end
  return is_new
end

function line.take_out(queue, key, driver)
  write.zrem(queue, key, driver.driver_id)
  if not queue.products then return end
  for _, product in ipairs(products.of(driver)) do
    write.zrem(queue, products.part_of(queue, key, product), driver.driver_id)
  end
end

function line.mark_free(queue, driver)
  if driver.offer_id or driver.away then return end
  if line.enter(queue, queue.keys.free, driver) then openings.note_free(queue, driver) end
end

-- A driver stands in one of an airport's queues at most. Returns false if they stand in one already.
function line.claim(queue, driver_id)
  return write.hsetnx(queue, queue.keys.standing, driver_id, queue.rules.name)
end

function line.length(queue)
  return redis.call('ZCARD', queue.keys.line)
end

-- The place that was taken from the driver in an earlier stay, while an operator may still give it back.
function line.lost_ticket(queue, driver)
  return queue.now - (driver.lost_at or driver.joined_at) <= queue.rules.retention_ms and driver.lost_ticket or nil
end

-- The place that an operator may give back, if there is one. The record's life says nothing of that: a ban, and
-- any later change, keep it for longer.
function line.ticket_to_restore(queue, driver)
  local is_recent = queue.now - (driver.left_at or queue.now) <= queue.rules.retention_ms
  return line.lost_ticket(queue, driver) or is_recent and driver.ticket or nil
end

function line.is_banned(queue, driver)
  return queue.now < (driver.banned_until or 0)
end

return line
