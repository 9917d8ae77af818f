#!lua flags=allow-oom
-- Logs a checkpoint for an archive's reader to start from: one in each UTC day, or one after a break in the history.
-- Every worker may ask for the same one. A sweeper goes on with one that takes several parts.
-- In:      after (the seq that it must follow; without it, the day's)
-- Out:     ok and the milliseconds until the next day
-- Events:  checkpoint or checkpoint_part
local change = require 'core.change'
local checkpoints = require 'log.checkpoint_parts'
local calls = require 'core.call'
local limits = require 'core.limits'
local queues = require 'core.queue'
local views = require 'core.views'
local write = require 'core.write'

local function log_checkpoint(queue, today)
  write.hset(queue, queue.keys.outbox, 'checkpoint_day', today, 'checkpoint_after', queue.seq)
  -- One that is under way began too early.
  write.hdel(queue, queue.key, 'checkpointing')
  checkpoints.advance(queue)
  if queue.checkpointing then queues.wake_sweepers(queue) end
end

return calls.script(function(call, args)
  local queue, refusal = queues.open(call)
  if not queue then return calls.reply(call, refusal) end
  local today, wait = math.floor(call.wall / limits.DAY_MS), limits.DAY_MS - call.wall % limits.DAY_MS
  local day, after = unpack(redis.call('HMGET', queue.keys.outbox, 'checkpoint_day', 'checkpoint_after'))
  local is_logged = tonumber(day) == today and tonumber(after) >= (args.after or 0)
  if is_logged or queue.rules.export == false then return calls.reply(call, 'ok', wait) end
  return change.make(call, function(changing)
    log_checkpoint(changing, today)
    return 'ok', views.number, wait
  end)
end)
