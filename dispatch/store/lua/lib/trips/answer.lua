-- The checks on a driver's answer to an offer.
local change = require 'core.change'
local feedback = require 'plan.feedback'
local records = require 'core.records'
local views = require 'core.views'
local answer = {}

-- Makes a script that runs `body(queue, offer, driver, trip)` for an open offer, and replies with the driver.
-- `outcome` is what the answer would make of the offer.
-- Refuses: unknown_offer, forbidden, or offer_<outcome> if the offer went another way
function answer.script(outcome, body)
  return change.script(function(queue, args)
    local offer = records.offer(queue, args.offer_id)
    if not offer then return 'unknown_offer' end
    if args.actor and args.actor ~= offer.driver_id then return 'forbidden' end
    local settled = offer.outcome or offer.accepted and 'accepted'
    if settled and settled ~= outcome then return 'offer_' .. settled end

    local driver = records.driver(queue, offer.driver_id)
    if not driver then return 'unknown_offer' end
    if settled then return 'ok', views.driver, driver end
    -- The clock decides, not whether a sweep has come by. That sweep then ends the offer.
    if queue.now >= offer.expires_at then return 'offer_expired' end

    feedback.count_answer(queue, offer, driver, outcome == 'accepted' and 'yes' or 'no')
    body(queue, offer, driver, records.trip(queue, offer.trip_id))
    return 'ok', views.driver, driver
  end)
end

return answer
