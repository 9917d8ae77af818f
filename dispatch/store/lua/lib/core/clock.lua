-- A queue has three clocks, all in milliseconds, and times pass between them only here.
--   wall    Redis' own, which callers see. A failover can step it back.
--   now     never goes back: it runs ahead of the wall by every step back so far. Records and deadlines keep to it.
--   uptime  `now`, less every outage and freeze. Every timer of absence runs on it.
-- stored/records.py gives the clock of each stored time. Each queue has its own `now`, so two queues' times can't be
-- compared.
local shared = require 'shared'
local clock = {}

-- Fields of the queue's hash that every version reads as wall times. They are moved back with the wall.
clock.PLAN_TIMES = { 'planned_at', 'estimated_at' }

function clock.read()
  local time = redis.call('TIME')
  return time[1] * 1000 + math.floor(time[2] / 1000)
end

-- From the queue's stored `changed_at` and `skew`. Returns `now`, and a step back that is not yet stored.
function clock.now(wall, changed_at, skew)
  local step_back = math.max(0, (tonumber(changed_at) or 0) - wall)
  return wall + (tonumber(skew) or 0) + step_back, step_back
end

function clock.uptime(queue)
  return queue.frozen_at or queue.now - queue.downtime
end

function clock.skew(queue)
  return queue.now - queue.wall
end

function clock.to_wall(queue, time)
  return time - clock.skew(queue)
end

function clock.from_wall(queue, time)
  return time + clock.skew(queue)
end

-- For the time of an event, which lies ahead of the wall if that has stepped back since.
function clock.not_after_wall(queue, time)
  return math.min(time, queue.wall)
end

-- A stored record of this kind, as a caller is to see it.
function clock.record_on_wall(queue, kind, json)
  if queue.now == queue.wall then return json end
  local record = cjson.decode(json)
  for _, field in ipairs(shared.QUEUE_TIMES[kind]) do
    record[field] = record[field] and clock.to_wall(queue, record[field])
  end
  return cjson.encode(record)
end

return clock
