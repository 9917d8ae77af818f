-- An open `queue` is the state of one call on one queue. Helpers take it as their first argument.
local caches = require 'core.cache'
local calls = require 'core.call'
local clock = require 'core.clock'
local limits = require 'core.limits'
local shared = require 'shared'
local write = require 'core.write'
local queues = {}

-- Returns the queue, or nil and a refusal: unknown_queue, newer_format, or stale_queue (the caller worked from
-- older rules).
function queues.open(call)
  local rules_json, layout, seq, paused, pulse_at, downtime, checkpoint_seq, products, awaited, backlog, work_limit,
    changed_at, skew = unpack(redis.call('HMGET', call.key, 'rules', 'layout', 'seq', 'paused', 'pulse_at', 'downtime',
      'checkpoint_seq', 'products', 'awaited', 'backlog', 'work_limit', 'changed_at', 'skew'))
  if not rules_json then return nil, 'unknown_queue' end
  local cache, args = caches.of(call.key), call.args
  local rules = caches.decode(cache, 'rules', rules_json)
  if rules.format > shared.FORMAT then return nil, 'newer_format' end
  if args.revision and args.revision ~= rules.revision then return nil, 'stale_queue' end
  local now, step_back = clock.now(call.wall, changed_at, skew)
  seq = tonumber(seq)
  return {
    key = call.key, keys = cache.keys, cache = cache, journal = call.journal,
    rules = rules, rules_json = rules_json, layout = layout, paused = paused,
    -- Every product that the queue has had, if it has had any beside 'standard'.
    products = products and cjson.decode(products),
    -- See clock.lua. A simulated queue has no sweepers to wake.
    wall = call.wall, wall_text = call.wall_text, now = now, step_back = step_back, downtime = tonumber(downtime),
    pulse_at = tonumber(pulse_at), is_simulated = args.now ~= nil,
    -- The uptime at which a pause has frozen that clock.
    frozen_at = paused and tonumber(redis.call('HGET', call.key, 'frozen_at')),
    -- The number of the last event, and whether a stream or the webhook waits to hear of the next.
    seq = seq, first_seq = seq, checkpoint_seq = tonumber(checkpoint_seq), awaited = awaited,
    -- See serving/backlog.lua and work.lua.
    backlog = tonumber(backlog), work_limit = tonumber(work_limit) or limits.WORK_LIMIT, work = 0,
    -- The platform or operator who is calling, and the offer that the call answers. See log/acts.lua.
    by = args.by, answered_offer = args.offer_id,
    -- See records.lua.
    records = {}, texts = {}, unsaved = {}, expiring = {},
  }
end

-- Makes a script of `body(queue, args)`, which returns an outcome and maybe JSON. It is for those that log no event.
function queues.script(body)
  return calls.script(function(call, args)
    local queue, refusal = queues.open(call)
    if not queue then return calls.reply(call, refusal) end
    return calls.reply(call, body(queue, args))
  end)
end

-- A write that changes nothing. WAIT covers only what this connection wrote, and all that came before it.
function queues.touch(queue)
  write.hset(queue, queue.key, 'seq', queue.seq)
end

-- While any timer runs, a sweeper pulses.
function queues.wake_sweepers(queue)
  if queue.pulse_at or queue.is_simulated then return end
  queue.pulse_at = queue.wall
  write.hset(queue, queue.key, 'pulse_at', queue.wall_text)
  write.spublish(queue, queue.keys.wake)
end

return queues
