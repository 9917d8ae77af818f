#!lua
-- An operator gives back places that were lost through absence, and the drivers' grace with them. It stops at the
-- work limit, and the caller sends the rest again.
-- In:      claims and read_seq (see absence/claims.lua), reason, by
-- Out:     ok, and for each claim that was taken: [outcome, the driver's place if it came back]
-- Events:  driver_returned, driver_restored and driver_away, then offers of waiting trips
local change = require 'core.change'
local claims = require 'absence.claims'
local clock = require 'core.clock'
local counters = require 'log.counters'
local dispatch = require 'trips.dispatch'
local moves = require 'drivers.moves'
local presence = require 'absence.presence'
local records = require 'core.records'
local strikes = require 'drivers.strikes'

-- For a driver whose record has expired. The log has all of it that matters, but for the metadata.
local function record_from(queue, claim)
  local stay = claim.stay
  return {
    driver_id = claim.driver_id, joined_at = clock.from_wall(queue, clock.not_after_wall(queue, stay.joined_at)),
    floor = stay.floor, auto_floor = stay.auto_floor, products = stay.products,
    floor_limit_since = stay.floor and strikes.limit_since(queue) or nil,
  }
end

local function give_back(queue, claim, ticket, reason)
  local driver = records.driver(queue, claim.driver_id) or record_from(queue, claim)
  local is_absent = driver.away and not driver.on_break
  local is_unseen = is_absent or driver.status ~= 'waiting'
  if is_absent then presence.come_back(queue, driver) end
  driver.grace_used = nil
  if claim.break_used and ticket ~= driver.ticket then
    driver.earlier_break_used = math.max(claim.break_used, driver.earlier_break_used or 0)
  end
  local fields = { reason = reason, lost_seq = claim.lost_seq }
  moves.restore(queue, driver, ticket, fields)
  if is_unseen then presence.await_word(queue, driver) end
  counters.add(queue, 'restores')
  return fields.position
end

local function as_it_is(_, json)
  return json
end

return change.script(function(queue, args)
  local results = claims.settle(queue, args, function(_, claim, ticket)
    return give_back(queue, claim, ticket, args.reason)
  end)
  dispatch.serve_waiting(queue)
  return 'ok', as_it_is, results
end)
