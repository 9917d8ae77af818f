-- Moves trips on. After every script, no waiting trip has an eligible driver, unless there is a backlog.
-- A searching trip has one deadline: the soonest of its unanswered offers', or the end of its wait for a driver.
local attempts = require 'trips.attempts'
local backlog = require 'serving.backlog'
local choose = require 'trips.choose'
local ending = require 'trips.ending'
local events = require 'log.events'
local floors = require 'trips.floors'
local looks = require 'serving.looks'
local news = require 'drivers.news'
local offers = require 'trips.offers'
local products = require 'core.products'
local queues = require 'core.queue'
local records = require 'core.records'
local strikes = require 'drivers.strikes'
local waiting = require 'trips.waiting'
local write = require 'core.write'
local dispatch = {}

local function set_deadline(queue, trip, deadline)
  write.zadd(queue, queue.keys.deadlines, deadline, trip.trip_id)
  records.save_trip(queue, trip)
  queues.wake_sweepers(queue)
end

-- A longer max_wait_seconds reaches the trips that are searching, and a shorter one does not.
local function wait_ends_at(queue, trip)
  local since = trip.released_at or trip.requested_at
  return math.max(trip.give_up_at, since + products.max_wait_ms(queue, trip.product))
end

-- For a waiting trip whose deadline has passed.
function dispatch.end_or_extend_wait(queue, trip)
  trip.give_up_at = wait_ends_at(queue, trip)
  if queue.now >= trip.give_up_at then return ending.give_up(queue, trip, 'no_driver') end
  set_deadline(queue, trip, trip.give_up_at)
end

local function wait_for_driver(queue, trip)
  if trip.waiting then return end
  trip.give_up_at = wait_ends_at(queue, trip)
  -- It has not been looked at yet, so it gets time for its turn to come.
  if backlog.holds_up(queue, trip) then
    local turn_ms = math.min(queue.rules.offer_ms, products.max_wait_ms(queue, trip.product))
    trip.give_up_at = math.max(trip.give_up_at, queue.now + turn_ms)
  end
  if queue.now >= trip.give_up_at then return ending.give_up(queue, trip, 'no_driver') end
  waiting.add(queue, trip)
  set_deadline(queue, trip, trip.give_up_at)
  events.log(queue, 'trip_waiting', { trip_id = trip.trip_id })
end

-- Makes offers up to attempt `through`, and then until one is left open, while patience and drivers last.
local function make_offers(queue, trip, through)
  if backlog.holds_up(queue, trip) then return end
  local spent = choose.spent_ranks(queue, trip)
  while attempts.has_patience(trip) do
    local choice, slot, has_others = choose.driver(queue, trip, spent)
    if not choice then return end

    waiting.remove(queue, trip)
    choice.attempt = attempts.spend(trip, choice.driver_id)
    -- A failover can undo an offer that a stream has shown. The one made in its place must have another id.
    choice.offer_id = string.format('%s-%x-%x', trip.nonce, queue.seq + 1, queue.now % 0x100000)
    choice.trip_id, choice.net_earnings, choice.pickup_zone = trip.trip_id, trip.net_earnings, trip.pickup_zone
    local driver = records.driver(queue, choice.driver_id)
    local floor = floors.declining(queue, driver, trip, choice, not (has_others and attempts.has_patience(trip)))
    -- For notifications. Without their names, they take a third of the room in the log.
    choice.terms = { trip.destination, trip.earnings, trip.duration_minutes, queue.rules.offer_ms }
    events.log(queue, 'offer_made', choice)

    if floor then
      offers.log_end(queue, choice, 'declined', { reason = 'floor', min_net_earnings = floor })
      news.floor_declined(queue, driver, choice.offer_id, trip)
      if strikes.count_decline(queue, driver, driver.floor_limit_since) then spent = choose.spent_ranks(queue, trip) end
    else
      offers.open(queue, choice, driver, trip)
      if choice.attempt >= through then return end
      choose.forget_rank(spent, slot)
    end
  end
end

-- Call it for a searching trip that is new, or one of whose offers has ended or got a yes.
function dispatch.move_on(queue, trip, through)
  local open = offers.of(queue, trip)
  if open[1] and open[1].accepted then return ending.match(queue, trip, open[1]) end
  if not open[1] or open[#open].attempt < attempts.latest(trip) then
    make_offers(queue, trip, through or 0)
    open = offers.of(queue, trip)
  end

  if open[1] then
    local deadline = math.huge
    for _, offer in ipairs(open) do
      if not offer.accepted then deadline = math.min(deadline, offer.expires_at) end
    end
    set_deadline(queue, trip, deadline)
  elseif attempts.has_patience(trip) then
    wait_for_driver(queue, trip)
  else
    ending.give_up(queue, trip, 'out_of_patience')
  end
end

local function serve(queue, trip)
  if queue.now >= trip.give_up_at then dispatch.end_or_extend_wait(queue, trip) end
  if trip.waiting then dispatch.move_on(queue, trip) end
end

-- Call it after anything that can make a driver eligible. Returns whether any waiting trip was worth a look.
function dispatch.serve_waiting(queue)
  local running = looks.at_openings(queue)
  if not running[1] then return false end
  looks.run(queue, running, serve)
  return true
end

function dispatch.serve_backlog(queue)
  looks.run(queue, looks.at_backlog(queue), serve)
  if not next(backlog.cursors(queue)) then backlog.clear(queue) end
end

return dispatch
