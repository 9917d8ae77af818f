"""The audit works out expected bins and floors again, and catches a log that differs."""

import pytest

from rfifo.audit.auditor import audit

# Trips of 40, 30 and 20 are for three bins, of which the first is the head alone. Its automatic floor is 39.
RULES = {
    "live": False,
    "patience": 6,
    "drivers_per_minute": 1.0,
    "driver_cost_per_hour": 60.0,
    "destinations": [
        {"name": "far", "earnings": 40.0, "trips_per_minute": 0.3},
        {"name": "town", "earnings": 30.0, "trips_per_minute": 0.3},
        {"name": "near", "earnings": 20.0, "trips_per_minute": 0.3},
    ],
}


def first(events, event_type, **fields):
    return next(each for each in events if each["type"] == event_type and fields.items() <= each.items())


def messages(events):
    return [
        found.message for found in audit([each | {"seq": n} for n, each in enumerate(events, 1)]).violations
    ]


def as_an_older_replicas(events):
    new_fields = ("least", "earnings_step", "plan_logged")
    return [{key: value for key, value in each.items() if key not in new_fields} for each in events]


async def with_head(store, others="bcd", rules=None, **floors):
    queue = await store.queue(**RULES | (rules or {}))
    await queue.join("a", **floors)
    for driver_id in others:
        await queue.join(driver_id)
    return queue


async def log_of_a_trip(queue, earnings):
    await queue.offered(earnings)
    await queue.join("later")
    return await queue.log()


def declined_by_floor(events, floor):
    """As if a floor had declined the first offer."""
    offer = first(events, "offer_made")
    decline = offer | {"type": "offer_declined", "reason": "floor", "min_net_earnings": floor}
    return [*events[: events.index(offer) + 1], decline]


def shown(events):
    """As if the first offer had been left to its driver."""
    return [*events[: events.index(first(events, "offer_made")) + 1], events[-1]]


@pytest.mark.parametrize(("earnings", "expected"), [(40.0, 1), (39.99, 2), (30.0, 2), (20.0, 3), (5.0, 3)])
async def test_a_wrong_expected_bin_is_caught(store, earnings, expected):
    events = await log_of_a_trip(await with_head(store, rules={"overlap": True}), earnings)
    first(events, "trip_requested")["expected_bin"] = wrong = expected % 3 + 1
    assert f"its expected bin is {wrong}, and the plan gives {expected}" in messages(events)


async def test_with_pinned_bins_the_expected_one_is_the_last(store):
    events = await log_of_a_trip(await store.queue("a", bins=[[1, 1], [2, 2]], overlap=True), 90.0)
    first(events, "trip_requested")["expected_bin"] = 1
    assert messages(events) == ["its expected bin is 1, and the plan gives 2"]


@pytest.mark.parametrize("floors", [{"auto_floor": True}, {"floor": 35.0}])
async def test_an_offer_that_a_floor_should_have_declined_is_caught(store, floors):
    events = await log_of_a_trip(await with_head(store, **floors), 30.0)
    (message,) = messages(shown(events))
    assert message.startswith("a floor should have declined offer")


@pytest.mark.parametrize(
    ("floors", "right"),
    [({"auto_floor": True}, 39.0), ({"auto_floor": True, "floor": 50.0}, 50), ({"floor": 35.0}, 35)],
)
async def test_a_decline_by_another_figure_is_caught(store, floors, right):
    events = await log_of_a_trip(await with_head(store, **floors), 30.0)
    assert messages(declined_by_floor(events, 99)) == [f"its floor is 99, and the rules give {right}"]


@pytest.mark.parametrize(
    ("set_up", "earnings"),
    [
        pytest.param({}, 30.0, id="no floor"),
        pytest.param({"auto_floor": True}, 39.0, id="the trip meets it"),
        pytest.param({"auto_floor": True, "others": ""}, 30.0, id="the last driver"),
        pytest.param({"auto_floor": True, "rules": {"patience": 1}}, 5.0, id="the last patience"),
    ],
)
async def test_a_decline_that_no_floor_may_make_is_caught(store, set_up, earnings):
    events = await log_of_a_trip(await with_head(store, **set_up), earnings)
    assert messages(declined_by_floor(events, 99)) == ["no floor of the driver's declines that offer"]


async def test_a_floor_declines_only_at_once(store):
    queue = await with_head(store)
    offer = await queue.offered(30.0)
    await queue.join("later")
    await queue.decline(offer["offer_id"])
    events = await queue.log()
    first(events, "offer_declined").update(reason="floor", min_net_earnings=99)
    assert messages(events) == ["a floor declined an offer that had been shown"]


@pytest.mark.parametrize(
    ("set_up", "earnings", "mark", "message"),
    [
        ({}, 30.0, {"past_auto_floor": True}, "the driver had no automatic floor"),
        ({"auto_floor": True}, 40.0, {"past_auto_floor": True}, "the trip met the automatic floor"),
        (
            {"auto_floor": True, "others": ""},
            30.0,
            {"past_auto_floor": False},
            "it is not marked as below the automatic floor",
        ),
        (
            {"floor": 35.0, "rules": {"missed_offer_limit": 0}},
            30.0,
            {"past_floor": True},
            "the queue shows no offer below a standing floor",
        ),
    ],
)
async def test_a_wrong_mark_on_an_offer_is_caught(store, set_up, earnings, mark, message):
    events = await log_of_a_trip(await with_head(store, **set_up), earnings)
    first(events, "offer_made").update(mark)
    assert messages(shown(events)) == [message]


async def test_a_plan_that_moves_only_the_floors_is_logged(store):
    queue = await with_head(store, auto_floor=True)
    await queue.configure(**RULES, earnings_step=5.0)
    events = await log_of_a_trip(queue, 30.0)
    before, after = await queue.log("plan_changed")
    assert (after["bins"], after["least"], after["earnings_step"]) == (before["bins"], [40, 30, 20], 5)
    assert first(events, "offer_declined")["min_net_earnings"] == 35


async def test_a_checkpoint_gives_the_worths_and_is_held_to_them(store):
    queue = await with_head(store, auto_floor=True, rules={"log_length": 24})
    await queue.wait(0)
    events = await log_of_a_trip(queue, 30.0)
    checkpoint = first(events, "checkpoint")
    found = audit(shown(events[events.index(checkpoint) :])).violations
    assert [each for each in found if each.message.startswith("a floor should have declined offer")]
    checkpoint["least"][0] = 41
    assert messages(events) == ["its record of the plan differs from the last one"]


async def test_what_an_older_replica_did_not_log_is_not_guessed(store):
    events = await log_of_a_trip(await with_head(store, "", auto_floor=True, rules={"overlap": True}), 30.0)
    first(events, "trip_requested")["expected_bin"] = 1
    doctored = declined_by_floor(events, 99)
    assert len(messages(doctored)) == 2
    assert messages(as_an_older_replicas(doctored)) == []
    assert messages(doctored[:2] + as_an_older_replicas(doctored[2:])) == []
