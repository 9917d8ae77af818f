-- A look goes through one product's waiting trips, for as long as a driver whom they may want is free. A call's looks
-- run together, oldest trip first. Where the work runs out, each still gets a share, and the rest is put off.
local backlog = require 'serving.backlog'
local limits = require 'core.limits'
local products = require 'core.products'
local records = require 'core.records'
local waiting = require 'trips.waiting'
local work = require 'core.work'
local looks = {}

local function has_free_driver(queue, look)
  local free, drivers = products.part_of(queue, queue.keys.free, look.product), look.opening
  if drivers.anyone then return redis.call('ZCARD', free) > 0 end
  while drivers[1] and not redis.call('ZSCORE', free, drivers[#drivers]) do table.remove(drivers) end
  return drivers[1] ~= nil
end

-- Finds the look's next trip after `after`, and returns whether there is one.
local function advance(queue, look)
  look.trip_id, look.seq = waiting.next_after(queue, look.product, look.after)
  return look.trip_id and look.seq <= look.through
end

-- Those that the call's openings ask for. Each leaves to a backlog the trips that it has yet to reach.
function looks.at_openings(queue)
  local found, openings = {}, queue.openings
  queue.openings = nil
  if not openings or queue.paused or waiting.count(queue) == 0 then return found end
  for _, product in ipairs(products.of(queue)) do
    if openings[product] then
      local through = backlog.cursors(queue)[product] or math.huge
      local look = { product = product, opening = openings[product], after = 0, through = through, work = 0 }
      if advance(queue, look) then found[#found + 1] = look end
    end
  end
  return found
end

-- Those that go on with each product's backlog.
function looks.at_backlog(queue)
  local found, cursors = {}, backlog.cursors(queue)
  for _, product in ipairs(products.of(queue)) do
    local after = cursors[product]
    local look = { product = product, opening = { anyone = true }, after = after, through = math.huge, work = 0 }
    -- A look that is put off again sets its cursor again.
    cursors[product] = nil
    if after and not queue.paused and advance(queue, look) then found[#found + 1] = look end
  end
  return found
end

local function index_of_oldest(running)
  local oldest = 1
  for index = 2, #running do
    if running[index].seq < running[oldest].seq then oldest = index end
  end
  return oldest
end

-- Returns whether the look has more to do in this script.
local function step(queue, look, share, serve)
  if not has_free_driver(queue, look) then return false end
  if look.work >= share and not work.is_left(queue) then
    backlog.put_off(queue, look.product, look.after)
    return false
  end
  local done_before = work.done(queue)
  work.spend(queue, limits.LOOK_WORK)
  serve(queue, records.trip(queue, look.trip_id))
  look.after, look.work = look.seq, look.work + work.done(queue) - done_before
  return advance(queue, look)
end

-- Calls `serve(queue, trip)` for each trip in its turn. It uses the list up.
function looks.run(queue, running, serve)
  local share = queue.products and running[1] and math.floor(queue.work_limit / 2 / #running) or 0
  while running[1] do
    local index = index_of_oldest(running)
    if not step(queue, running[index], share, serve) then table.remove(running, index) end
  end
end

return looks
