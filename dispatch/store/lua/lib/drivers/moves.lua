-- The moves into, along and out of the line. stored/driver_states.py has the table of states and moves. Only this
-- file sets a driver's `status`, their ticket and the trips that they point to.
local breaks = require 'absence.breaks'
local counters = require 'log.counters'
local events = require 'log.events'
local line = require 'drivers.line'
local news = require 'drivers.news'
local openings = require 'serving.openings'
local products = require 'core.products'
local records = require 'core.records'
local supply = require 'plan.supply'
local write = require 'core.write'
local moves = {}

local function stand(queue, driver, ticket)
  driver.status, driver.ticket = 'waiting', ticket
  line.enter(queue, queue.keys.line, driver)
  line.mark_free(queue, driver)
  records.save_driver(queue, driver)
end

-- For any place but a newcomer's, since this driver or those behind them may move back by it.
local function stand_again(queue, driver, ticket)
  stand(queue, driver, ticket)
  openings.note_places(queue, products.of(driver))
end

-- The driver keeps their ticket, in case the place is given back.
local function step_out(queue, driver)
  local keys, driver_id = queue.keys, driver.driver_id
  if driver.on_break then breaks.close(queue, driver) end
  line.take_out(queue, keys.line, driver)
  write.hdel(queue, keys.standing, driver_id)
  if driver.away then
    write.zrem(queue, keys.away, driver_id)
    write.zrem(queue, keys.returning, driver_id)
  elseif queue.rules.away_after_ms > 0 then
    write.zrem(queue, keys.heard, driver_id)
  end
  driver.left_at, driver.away = queue.now, nil
end

local function carry_over(queue, driver, before)
  driver.answers_until = before.answers_until
  if before.status == 'matched' then
    driver.last_trip_id, driver.earlier_break_used = before.trip_id, before.break_used
    return
  end
  driver.former_trip_id = before.trip_id or before.last_trip_id or before.former_trip_id
  -- For a while, an operator may still give back a place that was taken, rather than given up.
  if before.reason == 'grace_expired' or before.reason == 'removed' then
    local older = line.lost_ticket(queue, before)
    driver.lost_ticket, driver.lost_at = older or before.ticket, older and before.lost_at or before.left_at
    local used = (before.break_used or 0) + (older and before.earlier_break_used or 0)
    driver.earlier_break_used = used > 0 and used or nil
  end
end

local function start_stay(queue, driver, before, waited_seconds)
  if before then carry_over(queue, driver, before) end
  stand(queue, driver, queue.seq + 1)
  events.log(queue, 'driver_joined', {
    driver_id = driver.driver_id, position = line.length(queue), min_net_earnings = driver.floor,
    auto_floor = driver.auto_floor, products = driver.products,
    imported = waited_seconds and true, waited_seconds = waited_seconds,
  })
end

-- Starts a stay at the tail, for a driver whom the line has claimed. `driver` is a new record, and
-- `before` is that of their last stay, if it is still kept.
function moves.join(queue, driver, before)
  driver.joined_at = queue.now
  supply.count_join(queue, driver, before)
  start_stay(queue, driver, before)
end

-- As `join`, for a driver who arrived earlier, and so is no arrival now.
function moves.import(queue, driver, before, joined_at)
  driver.joined_at, driver.imported_at = joined_at, queue.now
  start_stay(queue, driver, before, (queue.now - joined_at) / 1000)
  news.changed(queue, driver, 'imported')
end

function moves.send_to_tail(queue, driver, reason)
  driver.declines, driver.lost_ticket, driver.restores = nil, nil, nil
  stand_again(queue, driver, queue.seq + 1)
  news.changed(queue, driver, reason or 'rejoined')
  events.log(queue, 'driver_rejoined', { driver_id = driver.driver_id, position = line.length(queue), reason = reason })
end

function moves.set_products(queue, driver, names)
  line.take_out(queue, queue.keys.line, driver)
  line.take_out(queue, queue.keys.free, driver)
  supply.count_products(queue, driver, names)
  driver.products = names
  stand_again(queue, driver, driver.ticket)
  events.log(queue, 'products_set', { driver_id = driver.driver_id, products = names })
end

-- For a driver whose offer of this trip has just been accepted.
function moves.match(queue, driver, trip)
  supply.count_match(queue, driver, trip)
  step_out(queue, driver)
  driver.status, driver.trip_id = 'matched', trip.trip_id
  driver.last_trip_id, driver.former_trip_id, driver.lost_ticket, driver.earlier_break_used = nil, nil, nil, nil
  records.save_driver(queue, driver)
end

-- For a driver with no open offer, in the line or out of it.
function moves.leave(queue, driver, reason)
  if driver.status == 'waiting' then
    line.take_out(queue, queue.keys.free, driver)
    step_out(queue, driver)
    counters.add_departure(queue, driver)
  end
  driver.status, driver.reason = 'left', reason
  records.save_driver(queue, driver)
end

-- For a driver whose match is undone, and who gets no place back.
function moves.lose_trip(queue, driver, reason)
  driver.status, driver.reason, driver.trip_id = 'left', reason, nil
  if reason == 'released' then driver.left_at = queue.now end
  records.save_driver(queue, driver)
end

-- Whether this is the match that ended the driver's stay, or the stay before.
function moves.has_trip(driver, trip)
  return driver.trip_id == trip.trip_id or driver.last_trip_id == trip.trip_id
end

-- For a driver who has joined again since a match that is undone.
function moves.forget_trip(queue, driver, trip_id)
  for _, pointer in ipairs({ 'last_trip_id', 'former_trip_id' }) do
    if driver[pointer] == trip_id then
      driver[pointer] = nil
      records.save_driver(queue, driver)
    end
  end
end

-- Puts a driver back where their ticket stood. The line's capacity does not bar a driver who had a place in it.
function moves.restore(queue, driver, ticket, fields)
  if driver.status ~= 'waiting' then
    line.claim(queue, driver.driver_id)
    -- An operator's restore leaves a matched driver's trip theirs.
    driver.last_trip_id = fields.matched_trip_id or driver.last_trip_id
    driver.reason, driver.trip_id, driver.left_at, driver.missed = nil, nil, nil, nil
  end
  driver.lost_ticket, driver.kept_until = nil, nil
  if driver.earlier_break_used and ticket ~= driver.ticket then breaks.add_earlier(queue, driver) end
  stand_again(queue, driver, ticket)
  news.changed(queue, driver, fields.trip_id and 'trip_cancelled_place_back' or 'restored')
  fields.driver_id, fields.ticket, fields.products = driver.driver_id, ticket, driver.products
  fields.position = redis.call('ZRANK', queue.keys.line, driver.driver_id) + 1
  events.log(queue, 'driver_restored', fields)
end

return moves
