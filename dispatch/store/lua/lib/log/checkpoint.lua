-- Logs all that an audit needs to start from here, once older events are trimmed.
local attempts = require 'trips.attempts'
local bans = require 'drivers.bans'
local events = require 'log.events'
local limits = require 'core.limits'
local offers = require 'trips.offers'
local pauses = require 'serving.pauses'
local products = require 'core.products'
local records = require 'core.records'
local swap = require 'plan.swap'
local work = require 'core.work'
local checkpoint = {}

function checkpoint.json_list(items)
  return #items > 0 and cjson.encode(items) or '[]'
end

local function members_json(key)
  return checkpoint.json_list(redis.call('ZRANGE', key, '0', '-1'))
end

local function bans_json(queue)
  local in_force = bans.in_force(queue)
  return in_force[1] and ',"bans":' .. cjson.encode(in_force) or ''
end

local function pause_json(queue)
  local note = pauses.note(queue)
  if not note then return ',"paused":false' end
  return ',"paused":true' .. (note.close and ',"close":true' or '') .. (note.freeze and ',"freeze":true' or '')
end

local function products_json(queue, with_drivers)
  if not queue.products then return '' end
  local entries = {}
  for index, product in ipairs(queue.products) do
    local drivers = with_drivers and ',"drivers":' .. members_json(products.part_of(queue, queue.keys.line, product))
    entries[index] = '"' .. product .. '":{' .. swap.json(queue, product) .. (drivers or '') .. '}'
  end
  return ',"products":{' .. table.concat(entries, ',') .. '}'
end

function checkpoint.settings_json(queue, with_drivers)
  return '"rules":' .. queue.rules_json .. ',' .. swap.json(queue) .. products_json(queue, with_drivers)
    .. pause_json(queue) .. (queue.backlog and ',"backlog":true' or '') .. bans_json(queue)
end

-- From a reply WITHSCORES.
function checkpoint.line_json(ticketed)
  local line = {}
  for index = 1, #ticketed, 2 do
    line[#line + 1] = { ticketed[index], tonumber(ticketed[index + 1]) }
  end
  return checkpoint.json_list(line)
end

function checkpoint.search_fields(queue, trip)
  local open
  -- In format 1, a trip's one offer is its latest attempt.
  for index, offer in ipairs(queue.rules.format > 1 and offers.of(queue, trip) or {}) do
    open = open or {}
    open[index] = { offer_id = offer.offer_id, attempt = offer.attempt, accepted = offer.accepted }
  end
  return {
    trip_id = trip.trip_id, seq = trip.seq, net_earnings = trip.net_earnings, draws = trip.draws,
    had = attempts.latest(trip) > 0 and trip.had or nil, offer_id = trip.offer_id, offers = open,
    product = trip.product, exclude_drivers = trip.exclude_drivers,
  }
end

function checkpoint.driver_work(queue)
  return 1 + work.product_count(queue) / 3
end

function checkpoint.whole_work(queue)
  local keys = queue.keys
  return redis.call('ZCARD', keys.line) * checkpoint.driver_work(queue)
    + redis.call('ZCARD', keys.deadlines) * limits.TRIP_WORK + offers.later_count(queue) * limits.OFFER_WORK
end

function checkpoint.log_whole(queue)
  local keys, trips = queue.keys, {}
  for index, trip_id in ipairs(redis.call('ZRANGE', keys.deadlines, '0', '-1')) do
    trips[index] = checkpoint.search_fields(queue, records.trip(queue, trip_id))
  end
  events.log_json(queue, 'checkpoint', '{' .. checkpoint.settings_json(queue, true)
    .. ',"line":' .. checkpoint.line_json(redis.call('ZRANGE', keys.line, '0', '-1', 'WITHSCORES'))
    .. ',"away":' .. members_json(keys.away) .. ',"trips":' .. checkpoint.json_list(trips) .. '}')
end

return checkpoint
