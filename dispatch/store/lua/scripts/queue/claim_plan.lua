#!lua
-- Gives one caller the job of making the next plan, once it is due.
-- In:      revision
-- Out:     ok and the milliseconds to wait; or created and [version, estimates, their time, the counts since,
--          the quiet minutes before them, paused, the other products' estimates, how far levels round up,
--          the feedback, the tally since, the lines' lengths]
local change = require 'core.change'
local feedback = require 'plan.feedback'
local limits = require 'core.limits'
local write = require 'core.write'

local function counts_json(key)
  local counts = redis.call('HGETALL', key)
  return #counts > 0 and cjson.encode(counts) or '[]'
end

return change.timed_script(function(queue)
  local due_at, version, estimates, estimated_at, quiet_minutes, product_estimates, rounded_up, learned = unpack(
    redis.call('HMGET', queue.key, 'plan_due_at', 'plan_version', 'estimates', 'estimated_at', 'quiet_minutes',
      'product_estimates', 'rounded_up', 'feedback'))
  local late, replan_ms = queue.now - due_at, queue.rules.replan_ms
  if late < 0 and -late <= replan_ms then return 'ok', -late end

  -- Nobody claimed it for a long while, so nobody was serving. That time is no evidence of low traffic.
  estimated_at = tonumber(estimated_at)
  if late > math.max(replan_ms, 2 * limits.OUTAGE_MS) then estimated_at = estimated_at + late end
  write.hset(queue, queue.key, 'plan_due_at', queue.now + replan_ms, 'estimated_at', estimated_at)
  -- A replica of format 1 makes queues without this entry.
  write.hset(queue, queue.keys.airport_queues, queue.key, queue.rules.name)

  return 'created', string.format('[%s,%s,%d,%s,%s,%s,%s,%s,%s,%s,%s]', version, estimates, estimated_at,
    counts_json(queue.keys.seen), quiet_minutes or '0', queue.paused and 'true' or 'false',
    product_estimates or '{}', rounded_up or '0', learned or '{}', counts_json(queue.keys.tally),
    cjson.encode(feedback.line_lengths(queue)))
end)
