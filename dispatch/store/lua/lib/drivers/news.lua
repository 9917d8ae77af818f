-- What a driver's record keeps only for their app to tell them. No rule reads it, and views/news.py unpacks it.
-- Its times are those of the events that it tells of.
local limits = require 'core.limits'
local records = require 'core.records'
local news = {}

local WITHDRAWALS = { taken_ahead = 'taken_ahead', trip_cancelled = 'cancelled' }
-- The ends of an offer that its driver saw, and did not choose.
local IS_UNCHOSEN = { taken_ahead = true, cancelled = true, expired = true, withdrawn = true }

-- Every offer's end stores this, and one text costs far less to decode and encode than a table.
local function note_offer(queue, driver, offer_id, terms, outcome, accepted)
  driver.last_offer = outcome .. '\n' .. queue.wall_text .. (accepted and '\n1\n' or '\n0\n') .. offer_id .. '\n'
    .. terms.trip_id .. '\n' .. terms.earnings .. '\n' .. terms.destination
end

-- `outcome` and `reason` are those of its event. The caller saves the driver.
function news.offer_ended(queue, driver, offer, outcome, reason)
  if outcome == 'accepted' then return note_offer(queue, driver, offer.offer_id, offer, 'matched', true) end
  note_offer(queue, driver, offer.offer_id, offer, outcome == 'withdrawn' and WITHDRAWALS[reason] or outcome,
    offer.accepted)
end

-- These can come in a flood, even in the call that made other news. So they leave that for the app to read.
function news.floor_declined(queue, driver, offer_id, trip)
  local outcome, ended_at = string.match(driver.last_offer or '', '^([%a_]+)\n(%d+)')
  if IS_UNCHOSEN[outcome] and math.abs(queue.wall - ended_at) < limits.NEWS_MS then return end
  note_offer(queue, driver, offer_id, trip, 'declined_by_floor')
  records.save_driver(queue, driver)
end

-- Call it after the move. The note holds only while the driver stands as they do now, so no later move has to clear
-- it, which an older replica would not do.
function news.changed(queue, driver, kind)
  driver.last_change = { kind, queue.wall, driver.reason or driver.status, driver.ticket, driver.restores or 0 }
  records.save_driver(queue, driver)
end

return news
