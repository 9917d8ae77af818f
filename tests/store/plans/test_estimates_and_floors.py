"""What a driver is told of their place, and the floors that follow from it."""

import random
from collections import namedtuple
from statistics import fmean

import pytest

from rfifo.config.live.estimates import Estimates
from rfifo.config.live.plan import plan_change
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.layout import outlook

# Bins at places 1, 150 and 360.
Told = namedtuple("Told", "bin wait_seconds next_offer_seconds floor")
THREE_FARES = {
    "drivers_per_minute": 8.0,
    "destinations": [
        {"name": str(worth), "trips_per_minute": rate, "earnings": float(worth)}
        for worth, rate in ((75, 1.0), (25, 6.0), (15, 3.0))
    ],
}
# The same, with bins at places 1, 3 and 6.
SHORT = THREE_FARES | {"driver_cost_per_hour": 1200.0}


@pytest.fixture
def store_url(valkey):
    return valkey


def told(place, length, estimates=None, **rules):
    change = plan_change(QueueConfig.model_validate(THREE_FARES | rules), estimates or Estimates(), 1)
    layout = {"bins": change.bins, "throughput": change.throughput, **change.outlook}
    return Told(*outlook(layout, place, length))


@pytest.mark.parametrize(
    ("rules", "length", "minutes"),
    [
        ({}, 400, {1: 1, 100: 100, 300: 300 / 7, 400: 50}),
        ({}, 100, {50: 50, 100: 100}),
        ({"bins": [[1, 1], [141, 160], [351, 370]]}, 400, {100: 100, 150: 150 / 4, 300: 300 / 7}),
        ({"mechanism": "direct_fifo"}, 400, {1: 1, 100: 100, 300: 300 / 7}),
        ({"mechanism": "random"}, 400, {1: 45, 360: 45, 400: 50}),
        ({"mechanism": "strict_fifo"}, 400, {1: 1, 300: 300}),
        ({"mechanism": "strict_fifo", "decline_limit": 3}, 400, {8: 1, 400: 50}),
    ],
)
def test_the_wait_is_the_place_over_the_rate_of_matches_up_to_it(rules, length, minutes):
    assert {q: told(q, length, **rules).wait_seconds / 60 for q in minutes} == pytest.approx(minutes, 1e-4)


@pytest.mark.parametrize("rules", [{}, {"bins": [[1, 1], [50, 60]]}, {"mechanism": "direct_fifo"}])
def test_chance_in_the_count_of_rare_trips_does_not_lengthen_the_mean_estimate(rules):
    config = QueueConfig.model_validate(THREE_FARES | rules)
    rng, estimates, counts, waits = random.Random(0), Estimates(prior_weight=0.0), [], []
    while len(waits) < 1000:
        # The best trip comes about every 20 minutes. Dividing by its counted rate gives about 27.
        counts.append(sum(rng.random() < 0.005 for _ in range(200)))
        estimates = estimates.updated(config, {"75": counts[-1], "25": 200, "drivers": 160}, 20)
        waits.append(told(1, 400, estimates, **rules).wait_seconds / 60)
    assert fmean(waits) == pytest.approx(20 / fmean(counts), rel=0.1)


def test_a_shortened_half_life_leaves_the_estimate_as_it_was():
    estimates = Estimates(0.0, 1000.0, 8000.0, [(75, 1000.0), (25, 6000.0), (15, 3000.0)])
    assert told(1, 400, estimates, half_life_minutes=1.0).wait_seconds == pytest.approx(60, 1e-3)


def test_the_next_offer_comes_on_reaching_the_next_bin():
    waits = {place: told(place, 400).next_offer_seconds for place in (1, 100, 150, 157, 400)}
    assert waits == {1: 0, 100: 99 * 60, 150: 0, 157: 60, 400: 0}
    assert told(100, 120).next_offer_seconds == 0
    assert told(5, 9, mechanism="strict_fifo").next_offer_seconds is None


def test_a_wait_of_days_is_no_figure():
    assert told(20, 20, drivers_per_minute=0.001).wait_seconds is None


async def test_the_suggested_floor_is_a_step_below_the_bin_at_or_behind_the_place(store):
    queue = await store.queue("abcdefg", **SHORT)
    floors = [each["suggested_min_net_earnings"] for each in (await queue.drivers(9))[0]]
    assert floors == [74, 24, 24, 14, 14, 14, None]
    await queue.configure(**SHORT, bins=[[1, 1]])
    assert (await queue.driver("a"))["suggested_min_net_earnings"] is None


async def test_an_automatic_floor_follows_the_place(store):
    queue = await store.queue("ab", **SHORT, patience=5)
    assert (await queue.join("c", auto_floor=True))[0]["auto_floor"]
    assert "c" in [offer["driver_id"] for offer in await queue.declined_by_all(24.0)]
    await queue.leave("a"), await queue.leave("b")
    await queue.wait(300)
    await queue.join("d")
    assert [offer["driver_id"] for offer in await queue.declined_by_all(73.0)] == ["d"]
    assert (await queue.log("offer_declined"))[-2]["min_net_earnings"] == 74
    await queue.leave("d")
    await queue.heartbeat("c", floor=80.0)
    assert await queue.offered(79.0) is None
    assert not (await queue.heartbeat("c", floor=False, auto_floor=False))["auto_floor"]
    assert await queue.offered(1.0)


async def replan_for(queue, minutes, each_minute=None):
    for _ in range(minutes):
        if each_minute:
            await each_minute()
        queue.store.now += 60_000
        await queue.live.replan()
    return (await queue.snapshot()).plan


@pytest.mark.parametrize("step", [1.0, 5.0])
async def test_no_suggested_floor_declines_its_own_bins_trips(store, step):
    queue = await store.queue("a", replan_seconds=60.0, earnings_step=step)
    await queue.declined_by_all(24.6)
    plan = await replan_for(queue, 1)
    assert plan["bins"][0]["min_net_earnings"] == 24.6
    assert (await queue.driver("a"))["suggested_min_net_earnings"] == 24.6 - step


async def test_a_quiet_night_keeps_the_bins_and_gives_no_estimate(store):
    queue = await store.queue("ab", **THREE_FARES, replan_seconds=60.0)
    evening = await replan_for(queue, 30)
    assert (await replan_for(queue, 7 * 60))["bins"] == evening["bins"]
    await queue.configure(**THREE_FARES, replan_seconds=60.0, offer_seconds=20.0)
    assert (await queue.snapshot()).plan["bins"] == evening["bins"]
    driver = await queue.driver("a")
    assert (driver["bin"], driver["estimated_wait_seconds"], driver["next_offer_seconds"]) == (1, None, None)
    await queue.declined_by_all(75.0)
    assert len((await replan_for(queue, 1))["bins"]) == 3
    assert 0 < (await queue.driver("b"))["estimated_wait_seconds"] < 600


async def test_a_pause_gives_no_estimate_and_leaves_the_plan_as_it_was(store):
    queue = await store.queue("ab", **THREE_FARES, replan_seconds=60.0)
    before = await queue.driver("b")
    await queue.set_paused(True)
    await replan_for(queue, 6 * 60)
    paused = (await queue.drivers(9))[0][1]
    assert (paused["estimated_wait_seconds"], paused["next_offer_seconds"]) == (None, None)
    await queue.set_paused(False)
    assert await queue.driver("b") == before


@pytest.mark.parametrize("undo", ["cancel", "release"])
@pytest.mark.parametrize("replans", [0, 1])
async def test_a_driver_whose_trip_comes_undone_is_no_new_arrival(store, undo, replans):
    queue = await store.queue("a", replan_seconds=60.0, half_life_minutes=1e4)
    for _ in range(12):
        offer = await queue.offered()
        await queue.accept(offer["offer_id"])
        await queue.join("a")
        await replan_for(queue, replans)
        await getattr(queue, undo)(offer["trip_id"])
    plan = await replan_for(queue, 1)
    assert plan["drivers_per_minute"] * (12 * replans + 1) == pytest.approx(1, 0.01)


async def test_empty_cars_behind_high_floors_are_found_out(store):
    queue = await store.queue(mechanism="random")
    for number in range(30):
        await queue.join(f"gone-{number}", floor=1000.0)
    await queue.join("choosy", floor=1000.0)
    matched = []
    for number in range(100):
        await queue.join("here-1"), await queue.join("here-2")
        await queue.heartbeat("choosy")
        offer = await queue.offered(trip_id=f"t{number}")
        while offer and offer["driver_id"].startswith("gone"):
            await queue.wait(15)
            offer = (await queue.trip(f"t{number}"))["offer"]
        if offer:
            await queue.accept(offer["offer_id"])
        matched.append(offer is not None)
        await queue.wait(10)
    assert all(matched[70:]) and not all(matched)
    assert (await queue.line())[0] == "choosy"
    assert not [each for each in await queue.log("offer_made", driver_id="choosy") if "past_floor" in each]
