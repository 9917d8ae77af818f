#!lua
-- Drivers who have waited elsewhere join at the tail, in the order given. It takes at least one, and stops at the
-- work limit. The caller sends the rest again.
-- In:      items (each as for join.lua, with joined_at; present is absent with a lot and no position), by, revision
-- Out:     ok and [the outcome of each item that was taken, their drivers as in core/views.lua]. An outcome is
--          imported, in_line, or else future, too_old, stay_ended or one of join.lua's refusals.
-- Events:  driver_joined and driver_away, then offers of waiting trips
local change = require 'core.change'
local clock = require 'core.clock'
local counters = require 'log.counters'
local dispatch = require 'trips.dispatch'
local imports = require 'drivers.imports'
local limits = require 'core.limits'
local line = require 'drivers.line'
local moves = require 'drivers.moves'
local presence = require 'absence.presence'
local products = require 'core.products'
local records = require 'core.records'
local shared = require 'shared'
local strikes = require 'drivers.strikes'
local timers = require 'absence.timers'
local views = require 'core.views'
local work = require 'core.work'

local function refusal(queue, item, before)
  if item.joined_at > queue.wall + limits.CLOCKS_APART_MS then return 'future' end
  if item.joined_at < queue.wall - shared.LOOK_BACK_MS then return 'too_old' end
  if before and before.status == 'waiting' then return 'in_line' end
  if before and line.is_banned(queue, before) then return 'banned' end
  if imports.has_ended(queue, item, before) then return 'stay_ended' end
  if item.present == false then return 'outside_lot' end
  for _, product in ipairs(item.products or {}) do
    if not products.is_on_sale(queue, product) then return 'unknown_product' end
  end
  if line.length(queue) >= queue.rules.capacity then return 'queue_full' end
end

-- Returns the outcome, and the driver if they are in line.
local function take(queue, item)
  local before = records.driver(queue, item.driver_id)
  local outcome = refusal(queue, item, before)
  if outcome then return outcome, outcome == 'in_line' and before end
  if not line.claim(queue, item.driver_id) then return 'in_another_queue', false end

  local driver = {
    driver_id = item.driver_id, floor = item.floor or nil, auto_floor = item.auto_floor or nil,
    products = queue.products and item.products or nil, metadata = item.metadata,
    floor_limit_since = item.floor and strikes.limit_since(queue) or nil,
  }
  moves.import(queue, driver, before, clock.from_wall(queue, clock.not_after_wall(queue, item.joined_at)))
  if not item.present and presence.needs_positions(queue.rules) then
    presence.await_word(queue, driver)
  else
    timers.hear_from(queue, driver)
  end
  counters.add(queue, 'imports')
  return 'imported', driver
end

local function view(queue, taken)
  local outcomes = taken.outcomes[1] and cjson.encode(taken.outcomes) or '[]'
  return '[' .. outcomes .. ',' .. views.drivers(queue, taken.drivers) .. ']'
end

return change.script(function(queue, args)
  local outcomes, drivers = {}, {}
  for index, item in ipairs(args.items) do
    outcomes[index], drivers[index] = take(queue, item)
    if drivers[index] then imports.note(queue, item) end
    work.spend(queue, limits.LOOK_WORK + 4 * work.product_count(queue))
    if not work.is_left(queue) then break end
  end
  imports.forget_old(queue)
  dispatch.serve_waiting(queue)
  return 'ok', view, { outcomes = outcomes, drivers = drivers }
end)
