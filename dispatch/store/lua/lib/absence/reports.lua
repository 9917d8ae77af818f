-- What a phone's report does to its driver. A report has present, vague, floor and auto_floor, as in heartbeat.lua.
local breaks = require 'absence.breaks'
local clock = require 'core.clock'
local events = require 'log.events'
local presence = require 'absence.presence'
local records = require 'core.records'
local standing = require 'drivers.standing'
local strikes = require 'drivers.strikes'
local timers = require 'absence.timers'
local reports = {}

-- An absent argument leaves its floor as it is, and false clears it.
function reports.update_floor(queue, driver, report)
  local floor, auto_floor = driver.floor, driver.auto_floor
  if report.floor ~= nil then floor = report.floor or nil end
  if report.auto_floor ~= nil then auto_floor = report.auto_floor or nil end
  if floor == driver.floor and auto_floor == driver.auto_floor then return end
  if floor ~= driver.floor then driver.floor_limit_since = floor and strikes.limit_since(queue) end
  driver.floor, driver.auto_floor = floor, auto_floor
  records.save_driver(queue, driver)
  events.log(queue, 'floor_set', { driver_id = driver.driver_id, min_net_earnings = floor, auto_floor = auto_floor })
end

-- Keeps whether the last position was too vague to use. A report with no position leaves that as it is.
function reports.note_accuracy(queue, driver, report)
  if report.vague and not standing.is_vague(queue, driver) then
    driver.vague_at = clock.uptime(queue)
    records.save_driver(queue, driver)
  elseif driver.vague_at and report.present ~= nil then
    driver.vague_at = nil
    records.save_driver(queue, driver)
  end
end

-- Returns true if the driver has come back. The caller must then serve the waiting trips.
function reports.take(queue, driver, report)
  if driver.status ~= 'waiting' then return false end
  reports.update_floor(queue, driver, report)
  if report.vague or driver.vague_at then reports.note_accuracy(queue, driver, report) end
  if driver.on_break then return breaks.note_report(queue, driver, report.present) end
  if report.present == false then presence.note_outside(queue, driver) end
  -- An app can send heartbeats with nobody looking at it, so they don't make up for missed offers.
  if not report.present or driver.away == 'missed_offers' then return false end
  local was_away = driver.away ~= nil
  if was_away then presence.come_back(queue, driver) end
  timers.hear_from(queue, driver)
  return was_away
end

return reports
