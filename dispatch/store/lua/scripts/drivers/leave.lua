#!lua
-- A driver leaves the line, or an operator removes them. A matched driver gives up the claim to their old place.
-- In:      driver_id; reason, by and ban_ms, for a removal. A ban replaces the one in force, even a longer one.
-- Out:     ok and the driver
-- Refuses: unknown_driver
-- Events:  offer_declined (withdrawn, for a removal or a held yes), driver_left or driver_removed, then a held
--          yes' match or the offers that follow
local bans = require 'drivers.bans'
local change = require 'core.change'
local dispatch = require 'trips.dispatch'
local events = require 'log.events'
local line = require 'drivers.line'
local moves = require 'drivers.moves'
local offers = require 'trips.offers'
local records = require 'core.records'
local views = require 'core.views'

return change.script(function(queue, args)
  local driver = records.driver(queue, args.driver_id)
  if not driver then return 'unknown_driver' end
  -- Leaving first is no way out of a ban.
  if driver.status == 'left' and not args.ban_ms then return 'ok', views.driver, driver end

  local removed = args.reason ~= nil
  local reason = removed and 'removed' or 'left'
  local trip = offers.drop(queue, driver, removed and 'withdrawn' or 'declined', reason)
  local replaced_until = line.is_banned(queue, driver) and driver.banned_until or nil
  if args.ban_ms then
    driver.banned_until, driver.replaced_ban_until = queue.now + args.ban_ms, replaced_until
    bans.note(queue, driver)
  end
  moves.leave(queue, driver, reason)
  events.log(queue, 'driver_' .. reason, {
    driver_id = driver.driver_id, reason = args.reason or reason,
    ban_seconds = args.ban_ms and args.ban_ms / 1000,
    replaced_ban_seconds = replaced_until and (replaced_until - queue.now) / 1000,
  })
  if trip then dispatch.move_on(queue, trip) end
  return 'ok', views.driver, driver
end)
