-- Tells what a caller did from what merely follows from it. Only the first kind of event names them, as `by`.
local acts = {}

local function always() return true end
local function has_no_reason(fields) return not fields.reason end

local IS_ACT = {
  driver_joined = always, driver_left = always, driver_removed = always, ban_lifted = always,
  floor_set = always, products_set = always, offer_held = always,
  trip_requested = always, trip_started = always, trip_released = always, trip_cancelled = always,
  trip_completed = always, earnings_set = always,
  queue_paused = always, queue_resumed = always, plan_reset = always,
  -- With a reason, it was the rules that did it.
  driver_rejoined = has_no_reason, driver_returned = has_no_reason,
  driver_away = function(fields) return fields.reason == 'outside_lot' or fields.reason == 'break' end,
  break_ended = function(fields) return not fields.ran_out end,
  -- With a trip, it follows from a cancel.
  driver_restored = function(fields) return not fields.trip_id end,
  -- To make a driver leave, rejoin or drop a product is to decline the offer in their hand.
  offer_declined = function(fields) return fields.reason ~= 'floor' end,
  -- A held yes wins when someone else's offer ends. Its own `offer_held` says who gave it.
  offer_accepted = function(fields, queue) return fields.offer_id == queue.answered_offer end,
}

function acts.is_callers(queue, event_type, fields)
  local is_act = IS_ACT[event_type]
  return is_act ~= nil and is_act(fields, queue)
end

return acts
