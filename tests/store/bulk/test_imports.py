"""Imports, beside the clocks, the estimates and the lot."""

from rfifo.dispatch.store.bulk import arrival
from rfifo.dispatch.store.commands import report
from rfifo.dispatch.store.keys import SUFFIXES
from tests.support.bulk import PRESENCE, bring_in, expire
from tests.support.samples.lots import OHARE, polygon

HOUR = 3_600_000


async def test_an_import_counts_as_no_arrivals(store):
    far = {"name": "far", "trips_per_minute": 1.0, "earnings": 40.0}
    queue = await store.queue("a", drivers_per_minute=1.0, destinations=[far])
    await bring_in(queue, "bcd", store.now - HOUR)
    assert await store.client.command("HGET", queue.live.keys.queue + SUFFIXES["seen"], "drivers") == b"1"
    assert (await queue.snapshot()).counters["imports"] == 3


async def test_with_no_position_a_driver_gets_no_offer_until_one_shows_them_in_the_lot(store):
    queue = await store.queue(**PRESENCE, lot=polygon(OHARE), return_seconds=600.0)
    await bring_in(queue, "ab", store.now - HOUR, present=None)
    await queue.wait(599)
    assert await queue.offered(trip_id="t") is None
    await queue.heartbeat("b")
    assert (await queue.trip("t"))["offer"]["driver_id"] == "b"
    await queue.wait(1)
    assert await queue.line() == ["b"]


async def test_where_apps_send_no_positions_the_import_is_trusted_and_serves_a_waiting_trip(store):
    queue = await store.queue(mechanism="strict_fifo", lot=polygon(OHARE))
    await queue.offered(trip_id="t")
    await bring_in(queue, "ab", store.now - HOUR, present=None)
    assert (await queue.trip("t"))["offer"]["driver_id"] == "a"


async def test_an_import_that_was_cut_off_is_finished_by_its_repeat(store):
    queue, joined_at = await store.queue(mechanism="strict_fifo"), store.now - HOUR
    await queue.live.maintenance.limit_work(60)
    items = [arrival(report(each, True, None, None), joined_at) for each in "abcde"]
    assert len(await queue.import_some(items)) == 2
    await queue.accept((await queue.offered())["offer_id"])
    assert await bring_in(queue, "abcde", joined_at) == ["stay_ended", "in_line", *["imported"] * 3]
    assert await queue.line() == list("bcde")


async def test_a_repeat_is_known_after_the_record_has_expired_and_a_later_wait_is_not_one(store):
    # The other system's clock is a little ahead.
    queue, joined_at = await store.queue(mechanism="strict_fifo"), store.now + 5000
    await bring_in(queue, "a", joined_at)
    await queue.accept((await queue.offered())["offer_id"])
    assert await bring_in(queue, "a", joined_at) == ["stay_ended"]
    store.now += 2 * HOUR
    await expire(queue, "a")
    assert await bring_in(queue, "a", joined_at) == ["stay_ended"]
    assert await bring_in(queue, "a", joined_at + HOUR) == ["imported"]

    store.now += 24 * HOUR
    assert await bring_in(queue, "a", joined_at) == ["too_old"]
    assert not await store.client.command("EXISTS", queue.live.keys.queue + SUFFIXES["imported"])


async def test_the_wait_counts_from_the_time_given_after_the_clock_has_stepped_back(store):
    queue = await store.queue(mechanism="strict_fifo")
    await queue.set_paused(False)
    store.now -= HOUR
    await bring_in(queue, "a", store.now - 2 * HOUR)
    await queue.accept((await queue.offered())["offer_id"])
    assert (await queue.log("offer_accepted"))[0]["waited_seconds"] == 7200


async def test_an_operator_can_still_give_back_a_place_that_was_lost_before_the_import(store):
    queue = await store.queue("ab", retention_seconds=600.0)
    await queue.remove("a", "A mistake")
    store.now += 1000
    await bring_in(queue, "a", store.now)
    assert (await queue.restore("a", "Sorry"))["position"] == 1
