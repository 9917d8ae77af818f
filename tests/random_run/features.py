"""What a run must reach, so that it can't pass by doing nothing."""

from rfifo.service.events.types import EVENT_TYPES

# By name: a type of event, and what else must hold of it.
_IN_EVENTS = {
    "an offer of a product": ("offer_made", lambda event: "product" in event),
    "a driver of several products": ("driver_joined", lambda event: len(event.get("products", ())) > 1),
    "an overlapping offer taken ahead": ("offer_withdrawn", lambda event: event["reason"] == "taken_ahead"),
    "a standing floor": ("offer_declined", lambda event: event.get("min_net_earnings") == 11),
    "an automatic floor": ("offer_declined", lambda event: event.get("min_net_earnings", 11) != 11),
    "an offer past an automatic floor": ("offer_made", lambda event: event.get("past_auto_floor")),
    "a decline limit": ("driver_rejoined", lambda event: event.get("reason") == "decline_limit"),
    "a driver outside the lot": ("driver_away", lambda event: event["reason"] == "outside_lot"),
    "a driver on the way back to the lot": ("driver_away", lambda event: event["reason"] == "returning"),
    "a silent driver": ("driver_away", lambda event: event["reason"] == "silent"),
    "a break that ran out": ("break_ended", lambda event: event.get("ran_out")),
    "an offer declined by a break": ("offer_declined", lambda event: event.get("reason") == "break"),
    "a freeze": ("queue_paused", lambda event: event.get("freeze")),
    "grace that ran out": ("driver_left", lambda event: event["reason"] == "grace_expired"),
    "an offer with a pickup zone": ("offer_made", lambda event: "pickup_zone" in event),
    "a place back after a cancel": ("driver_restored", lambda event: "trip_id" in event),
    "an imported driver": ("driver_joined", lambda event: event.get("imported")),
    "a place back from a restore of all": ("driver_restored", lambda event: "lost_seq" in event),
    "a place back from an operator": ("driver_restored", lambda event: "trip_id" not in event),
}
_IN_PLANS = {
    "a learned cost in force": lambda plan, config: plan["cost_per_hour"] != config.driver_cost_per_hour,
    "a learned margin": lambda plan, config: any(
        reach != number + config.overlap_margin for number, reach in enumerate(plan["reach"], 1)
    ),
}
# The actions count these themselves.
_IN_ACTIONS = (
    *(f"told: {news}" for news in ("declined_by_floor", "cancelled", "trip_cancelled_place_back")),
    *("a repeat with a key", "a repeat with no key", "a lease that another holds"),
    *("a file in the archive", "a lost reply from the archive"),
    *("refused: in_another_queue", "refused: banned", "refused: outside_lot", "refused: queue_closed"),
)
FEATURES = {*EVENT_TYPES, *_IN_EVENTS, *_IN_PLANS, *_IN_ACTIONS}


def features_of(event):
    type_ = event["type"]
    return [
        type_,
        *(name for name, (wanted, holds) in _IN_EVENTS.items() if type_ == wanted and holds(event)),
    ]


def features_of_plan(plan, config):
    return [name for name, holds in _IN_PLANS.items() if holds(plan, config)]
