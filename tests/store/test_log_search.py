"""A search gives what a filter over the whole log would, however many stretches and pages it takes."""

from itertools import takewhile

import pytest

from rfifo.dispatch.store.log import entries
from tests.support.servers.redis_servers import RedisServer
from tests.support.store import Store, checked_client, refused

# Servers escape some of these in JSON, and each is a part of another id or of a field's name.
IDS = ["a", "A/b", 'a"b\\', "é", "É", "driver_id"]


@pytest.fixture
async def queue(store, monkeypatch):
    monkeypatch.setattr(entries, "_MOST_ENTRIES", 7)
    queue = await store.queue(IDS, mechanism="strict_fifo")
    for id_ in IDS:
        await queue.passed_on(await queue.offered(trip_id=id_, rider_id=id_))
        await queue.cancel(id_)
    return queue


async def pages(queue, limit, **wanted):
    found, cursor = await queue.events(limit, **wanted)
    while cursor:
        assert len(found) % limit == 0
        page, cursor = await queue.events(limit, cursor, **wanted)
        found += page
    return found


@pytest.mark.parametrize("newest_first", [False, True])
async def test_each_id_finds_its_own_events_and_no_others(queue, newest_first):
    log = await pages(queue, 1000, newest_first=newest_first)
    assert sorted(event["seq"] for event in log) == list(range(1, len(log) + 1))
    for id_ in IDS:
        for name, field in (("driver_id", "driver_id"), ("trip_id", "trip_id"), ("rider_id", "trip_id")):
            expected = [event for event in log if event.get(field) == id_]
            assert await pages(queue, 2, newest_first=newest_first, **{name: id_}) == expected != []


@pytest.mark.parametrize(
    ("text", "ids"), [("a", ["a", 'a"b\\', "A/b"]), ("a/B", ["A/b"]), ("b\\", ['a"b\\']), ("é", ["é"])]
)
async def test_a_part_of_an_id_is_found_in_either_case_of_a_to_z(queue, text, ids):
    assert [each["id"] for each in (await queue.find_ids(text, ["rider"], 9))["items"]] == ids


async def test_a_queue_that_is_deleted_during_a_search_is_not_taken_for_one_with_a_short_log(store, queue):
    reading = entries.stretches(queue.live.queries.runner)
    await anext(reading)
    await store.catalog.delete(store.queues.pop().name, force=True)
    with refused("unknown_queue"):
        await anext(reading)
    with refused("unknown_queue"):
        await queue.events(1)


async def test_no_script_reads_the_log_for_a_search(tmp_path):
    with RedisServer(tmp_path) as server:
        store = Store(checked_client(server.url))
        queue = await store.queue(IDS)
        with server.client.monitor() as monitor:
            await queue.events(9, driver_id="a"), await queue.events(9, rider_id="a")
            await queue.events(9, types=["floor_set"]), await queue.find_ids("a", ["driver"], 9)
            await store.client.command("GET", "end")
            sent = list(takewhile(lambda each: each["command"] != "GET end", monitor.listen()))
        await store.client.close()
    reads = [each for each in sent if each["command"].startswith(("XRANGE", "XREVRANGE"))]
    assert [each["client_type"] for each in reads] == ["tcp"] * 4
