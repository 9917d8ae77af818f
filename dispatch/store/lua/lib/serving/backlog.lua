-- A backlog is a look through a product's waiting trips that one script could not finish, and sweeps go on with it.
-- Its cursor is the `seq` of a trip: none of that product that waits, up to that one, has an eligible driver. Later
-- ones wait for their turn, and other products' trips don't.
--
-- `queue.backlog` is the least of the cursors, and is there from backlog_started to backlog_cleared. A replica of
-- format 2 knows only that one, and takes it for every product's.
local events = require 'log.events'
local products = require 'core.products'
local waiting = require 'trips.waiting'
local write = require 'core.write'
local backlog = {}

local function load_cursors(queue)
  local stored, cursors = cjson.decode(redis.call('HGET', queue.key, 'backlog_cursors') or '{}'), {}
  for _, product in ipairs(products.of(queue)) do
    if stored.seq == queue.first_seq then
      -- An older replica can move the backlog on without an event.
      cursors[product] = stored.cursors[product] and math.max(stored.cursors[product], queue.backlog)
    elseif waiting.next_after(queue, product, queue.backlog) then
      -- It has logged an event since, so it may have put any trip off.
      cursors[product] = queue.backlog
    end
  end
  return cursors
end

-- By product. The caller may move a cursor on, or remove it.
function backlog.cursors(queue)
  queue.cursors = queue.cursors or queue.backlog and load_cursors(queue) or {}
  return queue.cursors
end

-- Whether an older trip of its product may be owed one of the free drivers. A new trip has no `seq` yet.
function backlog.holds_up(queue, trip)
  local cursor = queue.backlog and backlog.cursors(queue)[trip.product or 'standard']
  return cursor and (trip.seq or math.huge) > cursor
end

function backlog.put_off(queue, product, after_seq)
  backlog.cursors(queue)[product] = after_seq
  if queue.backlog then return end
  queue.backlog = after_seq
  events.log(queue, 'backlog_started', { waiting_trips = waiting.count(queue) })
  -- A sweeper that is at work would otherwise sleep until its next pulse.
  write.spublish(queue, queue.keys.wake)
end

function backlog.clear(queue)
  queue.backlog, queue.cursors = nil, nil
  write.hdel(queue, queue.key, 'backlog', 'backlog_cursors')
  events.log(queue, 'backlog_cleared', { waiting_trips = waiting.count(queue) })
end

-- At the end of each change during a backlog, after its last event.
function backlog.save(queue)
  local cursors, least = backlog.cursors(queue), nil
  for _, cursor in pairs(cursors) do least = math.min(cursor, least or cursor) end
  write.hset(queue, queue.key,
    'backlog', least or queue.backlog, 'backlog_cursors', cjson.encode({ seq = queue.seq, cursors = cursors }))
end

return backlog
