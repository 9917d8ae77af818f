#!lua flags=allow-oom
-- Creates a queue or changes its rules, together with the plan that goes with them. Every place is kept.
-- A full server runs it, since a shorter log is how to make room. Other changes ask room.lua first.
-- In:      config, whole_config (packed, with every key), rules, by, restart_estimates, and a plan as for set_plan.lua
-- Out:     created or ok
-- Refuses: queue_deleted, plan_conflict (another plan came first)
-- Events:  queue_configured, driver_returned, plan_changed, then offers of waiting trips
local archives = require 'log.archives'
local caches = require 'core.cache'
local calls = require 'core.call'
local change = require 'core.change'
local clock = require 'core.clock'
local dispatch = require 'trips.dispatch'
local enrol = require 'absence.enrol'
local limits = require 'core.limits'
local line = require 'drivers.line'
local openings = require 'serving.openings'
local products = require 'core.products'
local queues = require 'core.queue'
local review = require 'absence.review'
local revisions = require 'log.revisions'
local shared = require 'shared'
local strikes = require 'drivers.strikes'
local swap = require 'plan.swap'
local timers = require 'absence.timers'
local work = require 'core.work'
local write = require 'core.write'

local function add_products(queue)
  local keys = queue.keys
  if not queue.products then
    -- Until now every driver and trip was of the standard product.
    queue.products = { 'standard' }
    work.spend(queue, 2 * line.length(queue) / 5)
    for _, key in ipairs({ keys.line, keys.free, keys.waiting }) do write.copy(queue, key, key .. ':standard') end
  end
  for _, product in ipairs(queue.rules.products) do
    if not products.is_among(queue.products, product) then table.insert(queue.products, product) end
  end
  write.hset(queue, queue.key, 'products', cjson.encode(queue.products))
end

local function adjust_timers(queue, old_rules)
  timers.note_shortened(queue, old_rules)
  if queue.rules.away_after_ms == 0 then
    write.unlink(queue, queue.keys.heard)
    enrol.stop(queue)
  elseif old_rules.away_after_ms == 0 then
    -- Silence counts from the moment that heartbeats are asked for.
    enrol.advance(queue, clock.uptime(queue), '0')
    queues.wake_sweepers(queue)
  end
  review.start(queue, old_rules)
end

local function apply_rules(queue, args, old_rules)
  work.spend(queue, #args.config / limits.BYTES_IN_WORK)
  write.hset(queue, queue.keys.airport_queues, queue.key, queue.rules.name)
  revisions.record(queue, queue.rules.revision_number, queue.rules_json, args.whole_config,
    { at = queue.wall, by = queue.by })
  if args.restart_estimates then swap.forget_counts(queue) end
  if queue.rules.products then add_products(queue) end
  if old_rules then
    strikes.note_new_limit(queue, old_rules)
    adjust_timers(queue, old_rules)
    if queue.rules.mechanism ~= old_rules.mechanism then openings.note_anyone(queue, products.of(queue)) end
  end
  swap.plan(queue, args)
  dispatch.serve_waiting(queue)
  write.spublish(queue, queue.key)
  return old_rules and 'ok' or 'created'
end

return calls.script(function(call, args)
  local deleted, version, old_json = unpack(redis.call('HMGET', call.key, 'deleted', 'plan_version', 'rules'))
  -- A log that is kept for an archive outlasts the mark.
  if deleted or archives.are_owed(caches.of(call.key).keys) then return calls.reply(call, 'queue_deleted') end
  if (tonumber(version) or 0) + 1 ~= args.version then return calls.reply(call, 'plan_conflict') end

  local old_rules = old_json and cjson.decode(old_json)
  if not old_rules then
    write.hset(call, call.key, 'seq', '0', 'downtime', '0', 'checkpoint_seq', '0')
  elseif old_rules.format > shared.FORMAT then
    return calls.reply(call, 'newer_format')
  elseif old_rules.format > cjson.decode(args.rules).format then
    -- An action has raised the format since the caller read it.
    return calls.reply(call, 'plan_conflict')
  end
  write.hset(call, call.key, 'config', args.config)
  revisions.set_rules(call, args.rules)
  return change.make(call, function(queue) return apply_rules(queue, args, old_rules) end)
end)
