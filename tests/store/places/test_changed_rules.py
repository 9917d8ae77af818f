"""Looser rules reach the timers that are running, and stricter ones punish nothing that came before them."""

import pytest

from rfifo.audit.auditor import audit
from tests.support.store import refused

SQUARE = "POLYGON ((10 10, 11 10, 11 11, 10 11, 10 10))"
FIFO = {"mechanism": "strict_fifo"}
HEARTBEATS = {**FIFO, "away_after_seconds": 30.0, "grace_seconds": 100.0, "missed_offer_limit": 1}
LOT = {**HEARTBEATS, "lot": SQUARE, "return_seconds": 3.0}
PENALTY = {**FIFO, "decline_limit": 3}


async def make_away(queue, reason):
    if reason == "silent":
        await queue.wait(30)
    elif reason == "outside_lot":
        await queue.heartbeat("a", present=False)
    elif reason == "returning":
        await queue.accept((await queue.offered(trip_id="t"))["offer_id"])
        await queue.cancel("t")
    else:
        await queue.offered(trip_id="t")
        await queue.wait(15)
        await queue.cancel("t")
    assert await queue.standing("a") == ("away", 1, reason)


@pytest.mark.parametrize(
    ("reason", "change"),
    [
        ("silent", {"away_after_seconds": 0.0}),
        ("silent", {"away_after_seconds": 600.0}),
        ("outside_lot", {"lot": None}),
        ("returning", {"lot": None}),
        ("returning", {"away_after_seconds": 0.0}),
        ("missed_offers", {"missed_offer_limit": 0}),
        ("missed_offers", {"missed_offer_limit": 2}),
    ],
)
async def test_a_driver_is_back_once_the_rules_no_longer_make_them_away(store, reason, change):
    queue = await store.queue("a", **LOT)
    await make_away(queue, reason)
    assert await queue.offered(trip_id="waiting") is None
    await queue.configure(**LOT | change)
    assert (await queue.driver("a"))["offer"]["trip_id"] == "waiting"
    assert [event["reason"] for event in await queue.log("driver_returned")] == ["rules_changed"]


@pytest.mark.parametrize(
    ("reason", "change"),
    [
        ("silent", {"lot": None}),
        ("outside_lot", {"away_after_seconds": 0.0}),
        ("missed_offers", {"lot": None, "away_after_seconds": 0.0}),
        ("returning", {"missed_offer_limit": 0}),
    ],
)
async def test_loosening_another_rule_excuses_nobody(store, reason, change):
    queue = await store.queue("a", **LOT)
    await make_away(queue, reason)
    await queue.configure(**LOT | change)
    await queue.wait(100)
    assert await queue.standing("a") == ("left", None, "grace_expired")


@pytest.mark.parametrize(
    ("reason", "change", "seconds_left"),
    [
        ("silent", {"away_after_seconds": 31.0}, 99),
        ("silent", {"away_after_seconds": 600.0}, 668),
        ("silent", {"grace_seconds": 1000.0}, 998),
        ("returning", {"return_seconds": 3600.0}, 3598),
    ],
)
async def test_a_lengthened_timer_runs_as_if_it_had_always_been_so(store, reason, change, seconds_left):
    queue = await store.queue("a", **LOT)
    await make_away(queue, reason)
    await queue.wait(2)
    await queue.configure(**LOT | change)
    await queue.wait(seconds_left - 0.1)
    assert await queue.line() == ["a"]
    await queue.wait(0.1)
    assert await queue.line() == []


async def test_an_excused_absence_uses_no_grace(store):
    queue = await store.queue("a", **HEARTBEATS)
    await queue.wait(30 + 99)
    await queue.configure(**HEARTBEATS | {"away_after_seconds": 0.0})
    await queue.wait(1000)
    await queue.configure(**HEARTBEATS)
    await queue.wait(30 + 99)
    assert await queue.standing("a") == ("away", 1, "silent")


async def test_no_place_is_lost_while_a_long_line_is_excused_in_steps(store):
    queue = await store.queue("abcdef", **HEARTBEATS)
    await queue.wait(30 + 99)
    await queue.live.maintenance.limit_work(1)
    await queue.configure(**HEARTBEATS | {"away_after_seconds": 0.0})
    assert (await queue.snapshot()).away > 0
    store.now += 5000
    await queue.wait(0)
    assert [event["driver_id"] for event in await queue.log("driver_returned")] == list("abcdef")
    assert await queue.live.maintenance.sweep() is None


async def test_a_new_lot_gives_phones_the_whole_time_to_send_a_position(store):
    queue = await store.queue("a", **HEARTBEATS)
    await queue.wait(29)
    await queue.configure(**LOT)
    await queue.wait(29)
    assert await queue.standing("a") == ("waiting", 1, None)


@pytest.mark.parametrize("released", [False, True])
async def test_a_longer_wait_reaches_the_trips_that_wait(store, released):
    queue = await store.queue("a" if released else "", max_wait_seconds=10.0)
    offer = await queue.offered(trip_id="t")
    if released:
        await queue.accept(offer["offer_id"])
        await queue.wait(50)
        await queue.release("t")
    await queue.configure(max_wait_seconds=100.0)
    await queue.wait(99.9)
    assert (await queue.trip("t"))["status"] == "searching"
    await queue.wait(0.1)
    assert (await queue.trip("t"))["reason"] == "no_driver"


async def test_longer_times_to_cancel_and_release_reach_a_match(store):
    queue = await store.queue("abc", **FIFO, restore_seconds=10.0, release_seconds=10.0)
    for trip_id in "tu":
        await queue.accept((await queue.offered(trip_id=trip_id))["offer_id"])
    await queue.wait(20)
    with refused("trip_ended"):
        await queue.release("u", actor="b", own_token=True)
    await queue.configure(**FIFO)
    await queue.release("u", actor="b", own_token=True)
    await queue.cancel("t")
    assert await queue.line() == list("ac")


async def pass_the_head(queue, trips):
    """Each trip is below the head's floor, and its rider cancels."""
    for _ in range(trips):
        await queue.cancel((await queue.offered(earnings=20.0))["trip_id"])


async def test_a_floor_from_before_the_decline_limit_costs_no_place_until_it_is_changed(store):
    queue = await store.queue()
    await queue.join("a", floor=50.0), await queue.join("b")
    await queue.configure(**PENALTY)
    # An app may send the same floor with every heartbeat.
    await queue.heartbeat("a", floor=50.0, auto_floor=True)
    await pass_the_head(queue, 4)
    assert await queue.line() == list("ab")
    await queue.heartbeat("a", floor=60.0)
    await pass_the_head(queue, 3)
    assert await queue.line() == list("ba")


@pytest.mark.parametrize("first_rules", [FIFO, PENALTY])
async def test_a_floor_that_is_set_under_the_limit_counts(store, first_rules):
    queue = await store.queue(**first_rules)
    await queue.configure(**PENALTY)
    await queue.join("a", floor=50.0), await queue.join("b")
    await queue.configure(**PENALTY, capacity=9)
    await pass_the_head(queue, 3)
    assert await queue.line() == list("ba")


async def test_the_audit_catches_a_penalty_for_a_floor_from_before_the_limit(store):
    queue = await store.queue(**PENALTY)
    await queue.join("a", floor=50.0), await queue.join("b")
    await queue.configure(**PENALTY, capacity=9)
    await pass_the_head(queue, 3)
    events = await queue.log()
    events[0]["rules"]["decline_limit"] = 0
    found = [violation.message for violation in audit(events).violations]
    assert found == ["the driver's floor was set while there was no decline limit"]


@pytest.mark.parametrize("ending", ["decline", "miss"])
async def test_an_offer_from_before_the_decline_limit_costs_no_place(store, ending):
    queue = await store.queue("ab", **FIFO, patience=1)
    for line in ("ab", "ba"):
        offer = await queue.offered()
        await queue.configure(**FIFO, patience=1, decline_limit=1)
        await (queue.decline(offer["offer_id"]) if ending == "decline" else queue.wait(15))
        assert await queue.line() == list(line)


async def test_a_lowered_limit_counts_from_the_change_for_a_place_that_is_given_back(store):
    queue = await store.queue("ab", **FIFO, patience=1, decline_limit=5)
    for _ in range(3):
        await queue.declined_by_all()
    await queue.accept((await queue.offered(trip_id="t"))["offer_id"])
    await queue.join("a")
    await queue.configure(**FIFO, patience=1, decline_limit=2)
    await queue.cancel("t")
    for line in ("ab", "ba"):
        await queue.declined_by_all()
        assert await queue.line() == list(line)
