"""The list of trips, on Redis' own clock, since its stream and its expiries keep to that."""

import asyncio
import random

import pytest

from rfifo.config.live.catalog import Catalog
from rfifo.dispatch.store import trip_list
from rfifo.dispatch.store.keys import SUFFIXES
from tests.support.store import refused


@pytest.fixture
async def queue(store, monkeypatch):
    """Each part of the list takes several reads."""
    monkeypatch.setattr(trip_list, "_STRETCH", 2)
    monkeypatch.setattr(trip_list, "_SEARCHING_STRETCH", 3)
    store.catalog = Catalog(store.client)
    return await store.queue(complete_trips=True, offer_seconds=600, max_wait_seconds=600, patience=2)


async def make(queue, trip_id, *steps):
    """Requests a trip, and takes it through these commands."""
    await queue.request("loop", earnings=30.0, trip_id=trip_id)
    for step in steps:
        await take(queue, trip_id, step)


async def take(queue, trip_id, step):
    if step not in ("accept", "decline"):
        return await getattr(queue, step)(trip_id)
    # Older trips that wait get the first drivers.
    while not (offer := (await queue.trip(trip_id))["offer"]):
        await queue.join(f"d{len(await queue.log('driver_joined'))}")
    return await getattr(queue, step)(offer["offer_id"])


async def listed(queue, limit=100, between=None, **wanted):
    trips, cursor = [], None
    while True:
        page, cursor = await queue.trips(limit, cursor, **wanted)
        trips += page
        if cursor is None:
            return trips
        assert len(page) == limit
        if between:
            await between()


async def ids(queue, *arguments, **wanted):
    return [trip["trip_id"] for trip in await listed(queue, *arguments, **wanted)]


async def a_moment_later(queue):
    await asyncio.sleep(0.003)
    return (await queue.snapshot()).now


@pytest.mark.parametrize("limit", [1, 3, 100])
async def test_each_trip_comes_once_as_it_stands(queue, limit):
    await make(queue, "done", "accept", "start", "complete")
    await make(queue, "lost", "decline", "decline")
    await make(queue, "off :t:é", "accept", "start", "cancel")
    await make(queue, "matched", "accept", "release", "accept")
    riding = [f"riding-{number}" for number in range(4)]
    for trip_id in riding:
        await make(queue, trip_id, "accept", "start")
    await make(queue, "released", "accept", "release")
    for trip_id in "dcba":
        await make(queue, trip_id)
    await a_moment_later(queue)

    searching = [*"abcd", "released"]
    assert await ids(queue, limit) == [*searching, *riding, "done", "lost", "off :t:é", "matched"]
    assert await ids(queue, limit, status="searching") == searching
    assert await ids(queue, limit, status="matched") == [*riding, "done", "matched"]
    assert await ids(queue, limit, status="unfulfilled") == ["lost"]
    assert await listed(queue, limit, status="cancelled") == [await queue.trip("off :t:é")]


async def test_since_finds_what_changed_whenever_it_was_requested(queue):
    before = {"accept": (), "start": ("accept",), "complete": ("accept", "start"), "cancel": ()}
    await make(queue, "old match", "accept")
    await make(queue, "old ride", "accept", "start")
    await make(queue, "old cancel", "cancel")
    for step, earlier in before.items():
        await make(queue, step, *earlier)
    await make(queue, "searching")
    since = await a_moment_later(queue)
    for step in before:
        await take(queue, step, step)

    later = await a_moment_later(queue)
    assert await ids(queue, 2, since=since) == ["searching", "start", "accept", "complete", "cancel"]
    assert await ids(queue, since=later) == ["searching"]


@pytest.mark.parametrize("seed", range(3))
async def test_no_trip_is_missed_while_trips_change(queue, seed):
    chance = random.Random(seed)
    life = ["accept", "release", "accept", "start", "complete"]
    await queue.configure(complete_trips=True, offer_seconds=600, max_wait_seconds=600)
    left = {}
    for number in range(10):
        await make(queue, f"t{number}", *life[: number % 5])
        left[f"t{number}"] = life[number % 5 :]

    async def change():
        for trip_id in chance.sample(sorted(left), 3):
            if left[trip_id]:
                await take(queue, trip_id, left[trip_id].pop(0))

    assert set(await ids(queue, 1, change)) == left.keys()


async def test_a_trip_that_moves_to_a_part_that_has_been_read_comes_at_the_end(queue):
    for trip_id in ("first", "second", "starts", "released"):
        await make(queue, trip_id, "accept")
    _, cursor = await queue.trips(1)
    await queue.start("starts")
    await queue.release("released")
    page, _ = await queue.trips(10, cursor)
    assert [trip["trip_id"] for trip in page] == ["second", "released", "starts"]


async def test_a_ride_outlasts_the_trips_that_expire_under_a_cursor(queue, store):
    await queue.configure(complete_trips=True, retention_seconds=0.5)
    await make(queue, "ride", "accept", "start")
    for trip_id in "ab":
        await make(queue, trip_id, "cancel")
    _, cursor = await queue.trips(1)
    await asyncio.sleep(0.5)
    await store.client.command("XTRIM", queue.live.keys.queue + SUFFIXES["expiring"], "MAXLEN", 1)

    assert await queue.trips(1, cursor) == ([], None)
    assert await ids(queue) == ["ride"]


async def test_rides_that_started_at_one_moment_are_all_found(store, monkeypatch):
    monkeypatch.setattr(trip_list, "_STRETCH", 2)
    queue = await store.queue(complete_trips=True)
    for trip_id in "abcde":
        await make(queue, trip_id, "accept", "start")
    store.now += 1
    assert await ids(queue, 2) == [*"abcde"]


async def test_a_deleted_queue_is_not_the_end_of_its_list(store):
    queue = await store.queue()
    for trip_id in "ab":
        await make(queue, trip_id)
    _, cursor = await queue.trips(1)
    await store.catalog.delete(store.queues.pop().name, force=False)
    with refused("unknown_queue"):
        await queue.trips(1, cursor)
