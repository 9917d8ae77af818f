"""A plan that is wrong loses no rider, and little can make it wrong."""

import random

import pytest

from rfifo.dispatch.store.commands import Once
from tests.support.samples.ohare import SAMPLE_RULES, drawn_destinations

# Bins at places 1, 3 and 6, with automatic floors of 74, 24 and 14.
THREE_BINS = {
    "drivers_per_minute": 8.0,
    "driver_cost_per_hour": 1200.0,
    "destinations": [
        {"name": str(worth), "trips_per_minute": rate, "earnings": float(worth)}
        for worth, rate in ((75, 1.0), (25, 6.0), (15, 3.0))
    ],
}


async def on_automatic_floors(store, drivers, **rules):
    queue = await store.queue(**rules)
    for number in range(1, drivers + 1):
        await queue.join(f"d{number}", auto_floor=True)
    return queue


async def next_plan(queue):
    queue.store.now += 30_000
    await queue.live.replan()
    return (await queue.snapshot()).plan


def places(plan):
    return [each["last"] for each in plan["bins"]]


@pytest.mark.parametrize("overlap", [False, True])
@pytest.mark.parametrize(
    ("drivers", "patience", "attempt"),
    [(6, 12, 4), (4, 12, 3), (8, 2, 2), (1, 12, 1)],
    ids=["past all bins", "past those that the line reaches", "last of patience", "last driver"],
)
async def test_an_automatic_floor_lets_a_trip_ring(store, overlap, drivers, patience, attempt):
    rules = THREE_BINS | {"patience": patience, "max_bins": 3, "overlap": overlap}
    queue = await on_automatic_floors(store, drivers, **rules)
    offer = await queue.offered(5.0)
    assert offer["attempt"] == attempt
    assert len(await queue.log("offer_declined")) == attempt - 1
    assert (await queue.accept(offer["offer_id"]))["status"] == "matched"


async def test_missing_such_an_offer_is_no_strike_and_missing_another_is(store):
    queue = await on_automatic_floors(store, 1, **THREE_BINS, missed_offer_limit=1, max_wait_seconds=1.0)
    for earnings, status in ((5.0, "waiting"), (80.0, "away")):
        await queue.offered(earnings)
        await queue.wait(15)
        assert (await queue.driver("d1"))["status"] == status
    assert [event["missed"] for event in await queue.log("offer_expired")] == [False, True]


async def test_a_standing_floor_holds_on_the_last_offer(store):
    queue = await on_automatic_floors(store, 1, **THREE_BINS)
    await queue.heartbeat("d1", floor=6.0)
    assert await queue.offered(5.0) is None
    assert await queue.offered(6.0)


async def test_five_drivers_under_daytime_estimates_are_shown_every_trip(store):
    queue = await on_automatic_floors(store, 5, **SAMPLE_RULES)
    for destination in drawn_destinations(random.Random(0), 16):
        trip, _ = await queue.request(destination.name)
        assert trip["offer"], destination
        await queue.cancel(trip["trip_id"])


async def test_fares_in_yen_are_served_and_the_warning_stays(store):
    in_yen = [each | {"earnings": each["earnings"] * 150} for each in SAMPLE_RULES["destinations"]]
    queue = await on_automatic_floors(store, 40, **SAMPLE_RULES | {"destinations": in_yen})
    for destination in drawn_destinations(random.Random(0), 20):
        await queue.accept((await queue.request(destination.name))[0]["offer"]["offer_id"])
    assert places(await next_plan(queue))[-1] > 20_000
    assert any("out of scale" in warning for warning in queue.live.config.warnings())


@pytest.mark.parametrize("plan_between", [False, True])
async def test_requests_that_are_cancelled_at_once_move_no_bin(store, plan_between):
    queue = await on_automatic_floors(store, 3, **SAMPLE_RULES, replan_seconds=5.0)
    before = places((await queue.snapshot()).plan)
    trips = [(await queue.request("area-8", earnings=90.0))[0] for _ in range(100)]
    if plan_between:
        store.now += 5000
        await queue.live.replan()
    for trip in trips:
        await queue.cancel(trip["trip_id"])
    store.now += 5000
    await queue.live.replan()
    plan = (await queue.snapshot()).plan
    assert places(plan) == pytest.approx(before, rel=0.1)
    assert plan["bin_results"] == [None] * 6


async def test_a_rider_who_waits_before_leaving_is_demand_and_one_who_asks_again_counts_once(store):
    queue = await store.queue()
    for trip_id, seconds in (("at once", 0), ("after a wait", 15)):
        await queue.request("loop", earnings=30.0, trip_id=trip_id, rider_id="r")
        store.now += seconds * 1000
        await queue.cancel(trip_id)
    store.now += 15_000
    await queue.live.replan()
    assert (await queue.snapshot()).plan["trips_per_minute"] == pytest.approx(2)


@pytest.mark.parametrize("wild_fares", [1, 2])
async def test_one_or_two_wild_fares_lift_no_floor_above_the_other_trips(store, wild_fares):
    queue = await store.queue("a", **SAMPLE_RULES)
    before = (await queue.driver("a"))["suggested_min_net_earnings"]
    for _ in range(wild_fares):
        await queue.declined_by_all(7400.0)
    await next_plan(queue)
    assert (await queue.driver("a"))["suggested_min_net_earnings"] == pytest.approx(before, rel=0.05)


async def test_a_shift_is_logged_once_for_its_own_product(store):
    queue = await store.queue(**THREE_BINS, products={"xl": THREE_BINS}, half_life_minutes=10.0)
    for _ in range(6):
        for _ in range(12):
            await queue.request("far", earnings=100.0, product="xl")
        plan = await next_plan(queue)
    shifts = await queue.log("fares_shifted")
    assert [(event["product"], event["direction"]) for event in shifts] == [("xl", "up")]
    assert [each["min_net_earnings"] for each in (await queue.snapshot()).product_plans["xl"]["bins"]] == [
        100
    ]
    assert [each["min_net_earnings"] for each in plan["bins"]] == [75, 25, 15]


async def test_a_reset_forgets_what_was_learned_and_what_was_counted(store):
    queue = await store.queue("ab", **THREE_BINS)
    first = (await queue.snapshot()).plan
    for plans in (1, 0):
        for _ in range(3):
            await queue.accept((await queue.offered(90.0))["offer_id"])
            await queue.join("a"), await queue.join("b")
        if plans:
            assert (await next_plan(queue))["bin_results"][0]["there"] == 1
    for _ in range(2):
        await queue.live.reset_plan(by="olga", once=Once("key", "reset"))
    assert (await queue.snapshot()).plan == first | {"version": 3}
    assert [event["by"] for event in await queue.log("plan_reset")] == ["olga"]
    plan = await next_plan(queue)
    assert (plan["bins"][0]["min_net_earnings"], plan["bin_results"]) == (75, [None] * 3)
