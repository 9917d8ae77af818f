"""What scripts count of answers and trips' ends, and what the next plans make of it."""

import pytest

from rfifo.audit.auditor import audit
from rfifo.config.live.catalog import Catalog
from rfifo.dispatch.store.keys import SUFFIXES
from tests.store.plans.test_wrong_plans import THREE_BINS, next_plan

DRIVERS = [f"d{number}" for number in range(1, 13)]
ADAPTING = THREE_BINS | {"overlap": True, "auto_margin": True, "overlap_margin": 1}


async def counted_answers(queue):
    flat = await queue.store.client.command("HGETALL", queue.live.keys.queue + SUFFIXES["tally"])
    counts = dict(zip(map(bytes.decode, flat[::2]), map(int, flat[1::2]), strict=True))
    others = ("end:", "spare:", "match:")
    return {field: count for field, count in counts.items() if not any(kind in field for kind in others)}


async def taken_at(queue, attempt, earnings, **request):
    """Drivers decline until that offer. With 0, all do. Returns how many offers the request made at once."""
    trip, _ = await queue.request("loop", earnings=earnings, **request)
    at_once = len(trip["offers"])
    while (offer := trip["offer"]) and offer["attempt"] != attempt:
        await queue.decline(offer["offer_id"])
        trip = await queue.trip(trip["trip_id"])
    if offer:
        driver = await queue.accept(offer["offer_id"])
        await queue.join(driver["driver_id"], products=driver["products"])
    return at_once


async def test_an_answer_is_counted_by_the_cost_at_which_it_would_turn(store):
    queue = await store.queue(DRIVERS, **THREE_BINS)
    # A trip worth 25 is worth taking from place 2.5, which is 2.5 times place 1, and 0.83 times place 3.
    await taken_at(queue, 2, 25.0)
    assert await counted_answers(queue) == {"no:10": 1, "yes:-3": 1}
    await taken_at(queue, 1, 75.0)
    assert await counted_answers(queue) == {"no:10": 1, "yes:-3": 1, "yes:-17": 1}


async def test_floors_missed_offers_and_offers_below_a_floor_are_no_answers(store):
    queue = await store.queue(**THREE_BINS, missed_offer_limit=0)
    await queue.join("own", floor=90.0)
    await queue.join("automatic", auto_floor=True)
    await queue.decline((await queue.offered(5.0))["offer_id"])
    await queue.offered(30.0)
    await queue.wait(15)
    await queue.offered(30.0)
    await queue.leave("automatic")
    assert len(await queue.log("offer_declined", "offer_expired")) == 6
    assert await counted_answers(queue) == {"missed": 1}


async def test_missed_offers_are_counted_apart_and_only_six_from_one_driver(store):
    queue = await store.queue("a", **THREE_BINS, missed_offer_limit=0, max_wait_seconds=1.0)
    for _ in range(8):
        await queue.offered(25.0)
        await queue.wait(15)
    assert await counted_answers(queue) == {"missed": 6}


@pytest.mark.parametrize("rules", [{"mechanism": "random"}, {"mechanism": "strict_fifo", "decline_limit": 3}])
async def test_answers_that_a_place_does_not_explain_teach_nothing(store, rules):
    queue = await store.queue("ab", **THREE_BINS, **rules)
    await queue.declined_by_all()
    assert await counted_answers(queue) == {}


async def test_one_driver_has_six_answers_in_a_half_life_however_often_they_join(store):
    queue = await store.queue("a", **THREE_BINS)
    for minutes, answers in ((0, 6), (10, 8)):
        store.now += minutes * 60_000
        for _ in range(8):
            await taken_at(queue, 1, 25.0)
        assert await counted_answers(queue) == {"yes:10": answers}


async def test_the_learned_cost_moves_the_bins_of_its_own_product_and_outlasts_the_worker(store):
    rules = THREE_BINS | {"half_life_minutes": 0.5, "driver_cost_per_hour": 120.0, "learn_cost": True}
    queue = await store.queue(**rules, products={"xl": THREE_BINS | {"driver_cost_per_hour": 120.0}})
    for driver_id in DRIVERS:
        await queue.join(driver_id, products=["xl"])
    for _ in range(6):
        # The head takes all but the best at once, as if waiting cost far more than is configured.
        for earnings in (75.0, *[25.0] * 18, *[15.0] * 9):
            await taken_at(queue, 1, earnings, product="xl")
        queue.live = await Catalog(store.client, lambda: store.now).load(queue.name)
        standard = await next_plan(queue)
    xl = (await queue.snapshot()).product_plans["xl"]
    assert 120 * 1.5 < xl["learned_cost_per_hour"] == xl["cost_per_hour"] < 120 * 4
    assert (standard["learned_cost_per_hour"], standard["cost_per_hour"]) == (None, 120)
    best, second = xl["bins"][:2]
    assert second["upper"] == pytest.approx(best["trips_per_minute"] * 50 / (xl["cost_per_hour"] / 60))
    assert (await queue.offered(25.0, product="xl"))["net_earnings"] == 25


async def test_each_bin_shows_where_its_trips_were_taken(store):
    queue = await store.queue(DRIVERS, **THREE_BINS, patience=5, max_bins=3)
    for attempt in (1, 2, 2, 2, 2, 3, 4, 0):
        await taken_at(queue, attempt, 25.0)
    # No bin was expected to take this one.
    await taken_at(queue, 0, 5.0)
    expected = {"trips": 8, "there": 0.5, "earlier": 0.125, "later": 0.25, "not_taken": 0.125}
    assert (await next_plan(queue))["bin_results"] == [None, expected, None]


async def test_first_offers_reach_as_far_as_four_in_five_matches_needed(store):
    queue = await store.queue(DRIVERS, **ADAPTING, products={"xl": THREE_BINS})
    for attempt in (2, 2, 5, 5, 7):
        assert await taken_at(queue, attempt, 25.0) == 3
    assert (await next_plan(queue))["reach"] == [2, 3, 4]
    await taken_at(queue, 2, 25.0)
    for _ in range(6):
        await taken_at(queue, 1, 15.0)
    assert (await next_plan(queue))["reach"] == [2, 5, 3]
    assert (await queue.snapshot()).product_plans["xl"]["reach"] == [2, 3, 4]
    assert [await taken_at(queue, 1, earnings) for earnings in (75.0, 25.0, 15.0)] == [2, 5, 3]

    await queue.configure(**ADAPTING | {"auto_margin": False}, products={"xl": THREE_BINS})
    assert await taken_at(queue, 1, 25.0) == 3


async def test_the_audit_holds_offers_to_the_logged_reach_from_a_checkpoint_too(store):
    queue = await store.queue(DRIVERS, **ADAPTING, log_length=400)
    for _ in range(6):
        await taken_at(queue, 5, 25.0)
    await next_plan(queue)
    while not await queue.log("checkpoint"):
        await taken_at(queue, 1, 75.0)
        await queue.wait(0)
    assert len((await queue.request("25"))[0]["offers"]) == 5
    await queue.wait(1)
    await queue.join("later")

    log = await queue.log()
    start = next(index for index, event in enumerate(log) if event["type"] == "checkpoint")
    assert audit(log[start:]).violations == []
    for reach in ([2, 4, 4], [2, 6, 4]):
        assert audit([log[start] | {"reach": reach}, *log[start + 1 :]]).violations
