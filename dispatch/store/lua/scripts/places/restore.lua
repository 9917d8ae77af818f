#!lua
-- An operator gives a driver their place back, and their grace with it, and lifts their ban. A break goes on.
-- In:      driver_id, reason, by
-- Out:     ok and the driver, who stays out of the line if their place is too old to give back
-- Refuses: unknown_driver, in_another_queue
-- Events:  ban_lifted, driver_returned, driver_restored, driver_away, then offers of waiting trips
local change = require 'core.change'
local dispatch = require 'trips.dispatch'
local events = require 'log.events'
local line = require 'drivers.line'
local moves = require 'drivers.moves'
local presence = require 'absence.presence'
local records = require 'core.records'
local views = require 'core.views'

local function lift_ban(queue, driver, args)
  if not driver.banned_until then return end
  if line.is_banned(queue, driver) then
    events.log(queue, 'ban_lifted', { driver_id = driver.driver_id, reason = args.reason })
  end
  driver.banned_until, driver.replaced_ban_until = nil, nil
  records.save_driver(queue, driver)
end

return change.script(function(queue, args)
  local driver = records.driver(queue, args.driver_id)
  if not driver then return 'unknown_driver' end
  local is_absent = driver.away and not driver.on_break
  local ticket = line.ticket_to_restore(queue, driver)
  if driver.status == 'waiting' then
    if ticket == driver.ticket and not is_absent then return 'ok', views.driver, driver end
  elseif ticket and redis.call('HEXISTS', queue.keys.standing, driver.driver_id) == 1 then
    return 'in_another_queue'
  end

  lift_ban(queue, driver, args)
  if not ticket then return 'ok', views.driver, driver end

  local is_unseen = is_absent or driver.status ~= 'waiting'
  if is_absent then presence.come_back(queue, driver) end
  driver.grace_used = nil
  moves.restore(queue, driver, ticket, { reason = args.reason, matched_trip_id = driver.trip_id })
  if is_unseen then presence.await_return(queue, driver) end
  dispatch.serve_waiting(queue)
  return 'ok', views.driver, driver
end)
