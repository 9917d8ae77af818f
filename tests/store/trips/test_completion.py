"""A trip from its match to its end, and for how long it is remembered on the way."""

import pytest

from rfifo.dispatch.store.keys import SUFFIXES
from tests.support.history.exports import matched
from tests.support.store import refused

RULES = {"mechanism": "strict_fifo", "complete_trips": True}
HOUR = 3600


@pytest.fixture
def store_url(valkey):
    return valkey


@pytest.fixture
async def queue(store):
    """Driver a has trip t."""
    queue = await store.queue("ab", **RULES)
    await matched(queue, "t")
    return queue


async def hours_kept(queue):
    """Of the trip, and of its driver. 0 is for good."""
    keys = (queue.live.keys.trip("t"), queue.live.keys.driver("a"))
    return [round(await queue.store.client.command("TTL", key) / HOUR) for key in keys]


async def listed_as_lasting(queue):
    return await queue.store.client.command("ZCARD", queue.live.keys.queue + SUFFIXES["lasting"])


async def test_a_driver_completes_only_their_own_started_trip_and_stays_matched(store, queue):
    with refused("trip_not_started"):
        await queue.complete("t", actor="a", own_token=True)
    await queue.start("t")
    await queue.wait(600)
    with refused("forbidden"):
        await queue.complete("t", actor="b", own_token=True)

    trip = await queue.complete("t", actor="a", own_token=True)

    assert (trip["status"], trip["completed_at"].timestamp()) == ("matched", store.now / 1000)
    assert await queue.standing("a") == ("matched", None, None)
    driver, _ = await queue.join("a")
    assert (driver["position"], driver["last_trip_id"]) == (2, "t")


async def test_nothing_undoes_a_completed_trip_even_if_it_never_started(queue):
    completed = await queue.complete("t")
    await queue.wait(5)
    for command in (queue.cancel, queue.release, queue.start):
        with refused("trip_ended"):
            await command("t")
    assert await queue.complete("t") == completed


async def test_a_late_repeat_of_the_start_is_harmless(queue):
    await queue.start("t")
    completed = await queue.complete("t")
    assert (await queue.start("t"), await hours_kept(queue)) == (completed, [1, 1])


async def test_only_a_matched_trip_is_completed(queue):
    await queue.release("t")
    with refused("trip_not_matched"):
        await queue.complete("t")
    await queue.cancel("t")
    with refused("trip_ended"):
        await queue.complete("t")


@pytest.mark.parametrize("earnings", [0.0, 30.0, 0.1 + 0.2, 999_999_999.123456])
@pytest.mark.parametrize("later", [False, True])
async def test_final_earnings_are_taken_once_with_the_completion_or_later(queue, earnings, later):
    if later:
        await queue.complete("t")
    trip = await queue.complete("t", earnings=earnings)
    assert trip["earnings"] == pytest.approx(earnings)
    with refused("earnings_conflict"):
        await queue.complete("t", earnings=31.0)
    assert await queue.complete("t", earnings=earnings) == await queue.complete("t") == trip
    logged = [
        (each["type"], each.get("earnings")) for each in await queue.log("trip_completed", "earnings_set")
    ]
    first = [("trip_completed", None)] if later else []
    assert logged == [*first, ("earnings_set" if later else "trip_completed", trip["earnings"])]


@pytest.mark.parametrize("end", ["complete", "cancel"])
async def test_a_started_trip_and_its_driver_are_kept_until_it_ends(queue, end):
    assert await hours_kept(queue) == [1, 1]
    await queue.start("t")
    assert await hours_kept(queue) == [12, 12]
    await queue.wait(2 * HOUR)
    await getattr(queue, end)("t")
    assert (await hours_kept(queue), await listed_as_lasting(queue)) == ([1, 1], 0)


async def test_a_longer_retention_is_not_cut_short(queue):
    await queue.configure(**RULES, retention_seconds=24.0 * HOUR)
    await queue.start("t")
    assert await hours_kept(queue) == [24, 24]


@pytest.mark.parametrize("is_matched_again", [False, True])
async def test_a_driver_who_has_gone_on_is_not_touched(queue, is_matched_again):
    await queue.start("t")
    await queue.leave("b"), await queue.join("a")
    if is_matched_again:
        await matched(queue, "next")
        await queue.start("next")
    before = await queue.driver("a")
    await queue.complete("t", actor="a", own_token=True)
    assert (await queue.driver("a"), await hours_kept(queue)) == (before, [1, 12 * is_matched_again])


async def test_a_long_ride_does_not_keep_an_old_place_within_an_operators_reach(queue):
    await queue.start("t")
    await queue.wait(2 * HOUR)
    assert (await queue.restore("a", "Why"))["position"] is None


async def test_only_a_trip_that_started_under_the_key_is_completed_once_that_is_off(queue):
    await queue.start("t")
    await queue.configure(mechanism="strict_fifo")
    await matched(queue, "later")
    await queue.start("later")
    with refused("completion_off"):
        await queue.complete("later")
    assert await listed_as_lasting(queue) == 2
    assert (await queue.complete("t"))["completed_at"]
    assert (await queue.complete("t", earnings=5.0))["earnings"] == 5


async def test_trips_that_never_end_are_not_listed_for_good(queue):
    await queue.start("t")
    await queue.wait(13 * HOUR)
    await matched(queue, "next")
    await queue.start("next")
    assert await listed_as_lasting(queue) == 2


async def test_deleting_the_queue_erases_what_outlasts_the_retention(store):
    queue = await store.queue("ab", **RULES)
    await matched(queue, "t")
    await queue.start("t"), await queue.remove("b", "Why", ban_seconds=100 * HOUR)
    # What retention_seconds would take.
    [offer], key = await queue.log("offer_made"), queue.live.keys.queue
    for suffix in (SUFFIXES["expiring"], SUFFIXES["offer_prefix"] + offer["offer_id"]):
        await store.client.command("UNLINK", key + suffix)
    await store.catalog.delete(queue.name, force=True)
    store.queues.clear()
    assert await store.keys() == []


async def test_a_completed_trip_frees_its_rider_to_ask_again(queue):
    await matched(queue, "own", rider_id="r", rider_cap=1)
    with refused("too_many_trips"):
        await queue.offered(rider_id="r", rider_cap=1)
    await queue.complete("own")
    assert (await queue.request("loop", earnings=9.0, rider_id="r", rider_cap=1))[1]


async def test_times_are_on_the_wall_after_it_steps_back(store, queue):
    await queue.start("t")
    store.now -= HOUR * 1000
    trip = await queue.complete("t")
    assert {trip[name].timestamp() for name in ("requested_at", "matched_at", "completed_at")} == {
        store.now / 1000
    }


async def test_a_product_has_its_own_wait_also_after_a_release(store):
    products = {"van": {"max_wait_seconds": 900.0}, "xl": {}, "taxi": {"max_wait_seconds": 10.0}}
    queue = await store.queue(**RULES, max_wait_seconds=60.0, products=products)
    await queue.join("a", products=["van"])
    await matched(queue, "released", product="van")
    await queue.wait(100)
    start = store.now
    await queue.release("released")
    for product in ("standard", *products):
        await queue.offered(trip_id=product, product=product)
    await queue.wait(1000)
    ends = (await queue.events(99, types=["trip_unfulfilled"]))[0]
    waits = {each["trip_id"]: each["at"].timestamp() - start / 1000 for each in ends}
    assert waits == {"taxi": 10, "standard": 60, "xl": 60, "van": 900, "released": 900}
