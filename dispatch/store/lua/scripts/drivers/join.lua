#!lua
-- A driver joins the line at the tail. One who is in it keeps their place, and is back if they were away, though
-- a break goes on.
-- In:      driver_id, present (false outside the lot), in_margin (only just outside it), floor, auto_floor,
--          products, metadata, revision
-- Out:     created or ok, and the driver
-- Refuses: banned, queue_closed, outside_lot, unknown_product, in_another_queue, queue_full
-- Events:  driver_joined or driver_returned, floor_set, offer_declined for a dropped product, products_set,
--          and the offers that follow
local breaks = require 'absence.breaks'
local change = require 'core.change'
local dispatch = require 'trips.dispatch'
local line = require 'drivers.line'
local moves = require 'drivers.moves'
local offers = require 'trips.offers'
local pauses = require 'serving.pauses'
local presence = require 'absence.presence'
local products = require 'core.products'
local records = require 'core.records'
local reports = require 'absence.reports'
local strikes = require 'drivers.strikes'
local timers = require 'absence.timers'
local views = require 'core.views'

local function may_serve(queue, names, present_driver)
  for _, product in ipairs(names) do
    local is_kept = present_driver and products.is_among(products.of(present_driver), product)
    if not (is_kept or products.is_on_sale(queue, product)) then return false end
  end
  return true
end

local function change_products(queue, driver, names)
  local offer = driver.offer_id and records.offer(queue, driver.offer_id)
  if offer and not products.is_among(names, offer.product or 'standard') then
    local trip = offers.drop(queue, driver, 'declined', 'product_dropped')
    -- Otherwise dropping a product and adding it again would be a way round the decline limit.
    strikes.count_decline(queue, driver, offer.limit_since)
    dispatch.move_on(queue, trip)
  end
  moves.set_products(queue, driver, names)
end

return change.script(function(queue, args)
  local driver = records.driver(queue, args.driver_id)
  local is_new = not driver or driver.status ~= 'waiting'
  if driver and line.is_banned(queue, driver) then return 'banned' end
  if is_new and pauses.is_closed(queue) then return 'queue_closed' end
  if not args.present or is_new and args.in_margin then return 'outside_lot' end
  if args.products and not may_serve(queue, args.products, not is_new and driver) then return 'unknown_product' end

  if is_new then
    if line.length(queue) >= queue.rules.capacity then return 'queue_full' end
    if not line.claim(queue, args.driver_id) then return 'in_another_queue' end
    local before = driver
    driver = {
      driver_id = args.driver_id, floor = args.floor or nil, auto_floor = args.auto_floor or nil,
      products = queue.products and args.products or nil, metadata = args.metadata,
      floor_limit_since = args.floor and strikes.limit_since(queue) or nil,
    }
    moves.join(queue, driver, before)
  else
    if driver.on_break then
      breaks.note_join(queue, driver)
    elseif driver.away then
      presence.come_back(queue, driver)
    end
    reports.update_floor(queue, driver, args)
    reports.note_accuracy(queue, driver, args)
    if args.metadata then
      driver.metadata = args.metadata
      records.save_driver(queue, driver)
    end
  end
  if not driver.on_break then timers.hear_from(queue, driver) end
  local changes_products = args.products and table.concat(args.products, ' ') ~= table.concat(products.of(driver), ' ')
  if changes_products then change_products(queue, driver, args.products) end
  dispatch.serve_waiting(queue)
  return is_new and 'created' or 'ok', views.driver, driver
end)
