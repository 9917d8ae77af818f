-- What every change shares: it is made once for each idempotency key, and its records are saved together.
local backlog = require 'serving.backlog'
local calls = require 'core.call'
local clock = require 'core.clock'
local events = require 'log.events'
local limits = require 'core.limits'
local queues = require 'core.queue'
local records = require 'core.records'
local write = require 'core.write'
local change = {}

local function note_step_back(queue)
  events.log(queue, 'clock_stepped_back', { seconds = queue.step_back / 1000 })
  write.hset(queue, queue.key, 'changed_at', queue.wall_text, 'skew', clock.skew(queue))
  for _, field in ipairs(clock.PLAN_TIMES) do
    local time = redis.call('HGET', queue.key, field)
    if time then write.hset(queue, queue.key, field, time - queue.step_back) end
  end
  if queue.pulse_at then
    queue.pulse_at = queue.wall
    write.hset(queue, queue.key, 'pulse_at', queue.wall_text)
  end
end

-- A gap in the sweepers' pulse means that nobody could reach the queue.
local function note_outage(queue)
  local gap = queue.wall - queue.pulse_at
  events.log(queue, 'outage_ended', { seconds = gap / 1000 })
  queue.downtime, queue.pulse_at = queue.downtime + gap, queue.wall
  write.hset(queue, queue.key, 'downtime', queue.downtime, 'pulse_at', queue.wall_text)
end

-- For a change that a replica of an older format would mishandle. See stored/formats.py.
local function raise_format(queue, format)
  local rules = cjson.decode(queue.rules_json)
  rules.format = format
  local json = cjson.encode(rules)
  write.hset(queue, queue.key, 'rules', json)
  events.log_json(queue, 'queue_configured', '{"rules":' .. json .. '}')
end

local function first_reply(call, queue, once_key)
  local request, reply = unpack(redis.call('HMGET', once_key, 'request', 'reply'))
  if not request then return nil end
  if request ~= call.args.request then return calls.reply(call, 'idempotency_key_reused') end
  -- The first try may not have reached a replica.
  queues.touch(queue)
  return reply
end

local function keep_reply(call, queue, once_key, reply)
  write.hset(queue, once_key, 'request', call.args.request, 'reply', reply)
  write.pexpire(queue, once_key, queue.rules.retention_ms)
  records.note_expiring(queue, once_key)
end

-- Runs `body(queue, args)`, and returns the reply. The body checks, then changes, and returns an outcome. With that it
-- may return a view and its subject, and `view(queue, subject)` then gives the JSON, once the records are saved.
-- Any change may be given `by`, for its events.
-- Refuses: as `queues.open`, and idempotency_key_reused
function change.make(call, body)
  local args, queue, refusal = call.args, queues.open(call)
  if not queue then return calls.reply(call, refusal) end
  local once_key = args.once and queue.keys.once_prefix .. args.once
  local repeated = once_key and first_reply(call, queue, once_key)
  if repeated then return repeated end
  if queue.step_back > 0 then note_step_back(queue) end
  if queue.pulse_at and queue.wall - queue.pulse_at > limits.OUTAGE_MS then note_outage(queue) end

  local outcome, view, subject = body(queue, args)
  local is_made = outcome == 'ok' or outcome == 'created'

  if is_made and args.format and args.format > queue.rules.format then raise_format(queue, args.format) end
  records.flush(queue)
  if queue.backlog then backlog.save(queue) end
  write.hset(queue, queue.key, 'seq', queue.seq, 'changed_at', queue.wall_text)
  if events.checkpoint_is_due(queue) then queues.wake_sweepers(queue) end
  local reply = calls.reply(call, outcome, view and view(queue, subject))
  if once_key and is_made then keep_reply(call, queue, once_key, reply) end
  records.list_expiring(queue)
  return reply
end

function change.script(body)
  return calls.script(function(call) return change.make(call, body) end)
end

-- As `queues.script`, for one that stores a time of the queue's clock. That clock stands still until a step back is
-- stored, and can only stay ahead of the readings that it knows of.
function change.timed_script(body)
  return queues.script(function(queue, args)
    if queue.step_back > 0 then note_step_back(queue) end
    local outcome, json = body(queue, args)
    if queue.journal.latest then write.hset(queue, queue.key, 'seq', queue.seq, 'changed_at', queue.wall_text) end
    return outcome, json
  end)
end

return change
