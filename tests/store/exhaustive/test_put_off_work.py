"""A script stops at the work limit, and later ones finish the job in the same order."""

import asyncio
import random
from contextlib import suppress

import pytest

from rfifo.audit.auditor import audit
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.log.outbox import Batch
from rfifo.dispatch.store.refusals import Refused
from tests.support.servers.redis_servers import RedisServer
from tests.support.store import Store, refused

FIFO = {"mechanism": "strict_fifo"}
XL = {"products": {"xl": {}}}
on_valkey = pytest.mark.parametrize("store_url", ["valkey"], indirect=True)


async def limited(store, drivers, work_limit=1, **rules):
    queue = await store.queue(drivers, **rules)
    await queue.live.maintenance.limit_work(work_limit)
    return queue


async def backlogged(store, drivers="abcd", **rules):
    """Trips 0, 1 and 2 wait, though drivers are free."""
    queue = await limited(store, drivers, **FIFO, **rules)
    await queue.set_paused(True)
    for trip_id in "012":
        await queue.offered(trip_id=trip_id)
    await queue.set_paused(False)
    return queue


async def offers(queue):
    return [event["trip_id"] + event["driver_id"] for event in await queue.log("offer_made")]


def messages(events):
    return [violation.message for violation in audit(events).violations]


async def test_a_new_trip_does_not_jump_a_backlog(store):
    queue = await backlogged(store)
    assert await queue.offered(trip_id="3") is None
    assert await queue.live.maintenance.sweep() == 0
    assert await offers(queue) == ["0a"]
    await queue.wait(0)
    assert await offers(queue) == ["0a", "1b", "2c", "3d"]
    marks = await queue.log("backlog_started", "backlog_cleared")
    assert [(each["type"], each["waiting_trips"]) for each in marks] == [
        ("backlog_started", 3),
        ("backlog_cleared", 0),
    ]


async def test_a_driver_who_comes_during_a_backlog_goes_to_a_trip_that_it_has_passed(store):
    queue = await limited(store, "ab", **FIFO)
    await queue.offered(trip_id="0", exclude_drivers="ab")
    await queue.set_paused(True)
    await queue.offered(trip_id="1", exclude_drivers="ab")
    await queue.set_paused(False)
    await queue.live.maintenance.sweep()
    await queue.join("c")
    await queue.wait(0)
    assert await offers(queue) == ["0c"]


async def test_a_backlog_keeps_the_cap_on_waiting_trips(store):
    queue = await backlogged(store, max_waiting_trips=3)
    with refused("too_many_waiting_trips"):
        await queue.offered()


async def test_a_backlog_does_not_end_a_search_that_has_a_driver_to_go_to(store):
    queue = await limited(store, "abc", **FIFO, max_wait_seconds=5.0)
    first = await queue.offered(trip_id="0")
    store.now += 10_000
    await queue.set_paused(True)
    await queue.offered(trip_id="1")
    await queue.set_paused(False)
    await queue.decline(first["offer_id"])
    await queue.wait(0)
    assert await offers(queue) == ["0a", "0b", "1a"]


@on_valkey
async def test_the_audit_holds_a_backlog_to_its_word(store):
    queue = await backlogged(store)
    await queue.wait(0)
    events = await queue.log()
    start = [event["type"] for event in events].index("backlog_started")

    def after_start(*rest):
        return [each | {"seq": seq} for seq, each in enumerate([*events[: start + 1], *rest], 1)]

    assert "trip '2' had been left waiting, though it could move on" in messages(after_start(events[-1]))
    jumped = after_start(events[start + 1] | {"trip_id": "1"})
    assert messages(jumped) == ["the older trip '0' was waiting for this driver"]


@on_valkey
async def test_a_sweeper_of_the_first_release_loses_its_lease_to_a_backlog(store):
    queue = await backlogged(store)
    await store.client.command("HSET", queue.live.keys.queue, "sweeper", "old", "swept_at", store.now)
    assert await queue.live.maintenance.sweep("new") == 0
    assert await queue.live.maintenance.sweep("another") > 0
    assert await offers(queue) == ["0a"]


@on_valkey
async def test_every_silence_is_timed_from_when_heartbeats_were_asked_for(store):
    drivers = [f"d{number}" for number in range(300)]
    queue = await limited(store, drivers, 200)
    await queue.configure(away_after_seconds=30.0)
    assert await queue.live.maintenance.sweep() == 0
    store.now += 10_000
    await queue.heartbeat("d7")
    await queue.wait(19)
    assert (await queue.snapshot()).away == 0
    await queue.wait(1)
    assert (await queue.snapshot()).away == 299


async def test_a_page_of_the_line_is_whole_however_many_scripts_it_takes(store):
    queue = await limited(store, "abcde")
    page, cursor = await queue.drivers(3)
    rest, end = await queue.drivers(3, cursor)
    assert [(each["driver_id"], each["position"]) for each in page + rest] == list(
        zip("abcde", range(1, 6), strict=True)
    )
    assert (len(page), end) == (3, None)


async def test_followers_of_the_log_stop_at_the_limit_and_miss_nothing(store):
    queue = await limited(store, "abcdefghijklmnopqrstuvw")
    outbox, joins = queue.live.outbox, ["driver_joined"]
    logged = [event["id"] for event in await queue.log(*joins)]

    reads = [await outbox.follow("0-0", joins)]
    while not reads[-1].wait_seconds:
        reads.append(await outbox.follow(reads[-1].cursor, joins))
    batches = []
    while isinstance(
        batch := await outbox.take("me", 60, since=1, delivered=batches[-1] if batches else None), Batch
    ):
        assert await outbox.take("me", 60, since=1) == batch
        batches.append(batch)

    for parts in (reads, batches):
        assert max(len(part.events) for part in parts) < len(logged) / 2
        assert [each["id"] for part in parts for each in part.events if each["type"] in joins] == logged


async def test_huge_rules_are_stored_compressed_and_read_back_whole(store):
    fares = [{"name": f"área-{n}", "trips_per_minute": 0.01, "earnings": 10 + n / 20} for n in range(2000)]
    figures = {"drivers_per_minute": 1.0, "destinations": fares}
    queue = await store.queue(**figures, products={"xl": figures})
    written = queue.live.config.stored_json().encode()
    assert await store.client.command("HSTRLEN", queue.live.keys.queue, "config") < len(written) / 4
    assert (await queue.live.maintenance.stored()).config == written


async def test_a_delete_that_was_cut_short_is_finished_by_the_next_put(store):
    queue = await backlogged(store)
    await queue.wait(0)
    assert (await queue.live.maintenance.runner.run("delete", {"force": True}))[2] is True
    with refused("unknown_queue"):
        await queue.join("z")
    await queue.configure()
    assert (await queue.join("d"))[1]


async def stir(queue, chance):
    """Makes one change, or is refused."""
    driver_id = f"d{chance.randrange(170)}"
    served = chance.choice([["standard"], ["xl"], ["standard", "xl"]])
    with suppress(Refused):
        driver = await queue.driver(driver_id)
        if driver["offer"]:
            await chance.choice([queue.accept, queue.decline])(driver["offer"]["offer_id"])
        elif driver["trip_id"]:
            await chance.choice([queue.cancel, queue.release])(driver["trip_id"])
        else:
            await chance.choice(
                [
                    lambda: queue.join(driver_id, products=served),
                    lambda: queue.heartbeat(driver_id, present=chance.random() < 0.3),
                    lambda: queue.rejoin(driver_id),
                    lambda: queue.leave(driver_id),
                    lambda: queue.restore(driver_id, "a reason"),
                    lambda: queue.offered(product=served[0]),
                ]
            )()


@on_valkey
@pytest.mark.parametrize("seed", range(3))
async def test_an_audit_starts_from_a_checkpoint_in_parts_while_the_queue_changes(store, seed):
    chance = random.Random(seed)
    rules = {**XL, "overlap": True, "overlap_margin": 1}
    queue = await limited(store, [f"d{number}" for number in range(170)], 40, **rules)
    await asyncio.gather(*(queue.offered() for _ in range(30)))
    await queue.configure(**rules, log_length=800)
    await queue.live.maintenance.sweep()
    # The log stays whole, so that the checkpoint is also held against all the events before it.
    await queue.configure(**rules)
    for _ in range(100):
        for _ in range(3):
            await stir(queue, chance)
        await queue.live.maintenance.sweep()

    events = await queue.log()
    first, *middle, last = (event for event in events if event["type"] == "checkpoint_part")
    assert last["seq"] - first["seq"] > 3 * len(middle) > 60
    findings = audit(events[first["seq"] - 1 :])
    assert (findings.first_seq, findings.violations) == (last["seq"], [])
    assert findings.offers > 10
    assert audit(events[first["seq"] :]).first_seq is None

    for part in middle:
        part["line"] = part.get("line", [])[1:]
    assert "its record of the line differs from what the events give" in messages(events)


async def test_no_script_runs_more_commands_for_a_larger_queue(tmp_path):
    with RedisServer(tmp_path) as server:
        store = Store(Client(Address.parse(server.url)))
        await store.client.follow_primaries()
        run, longest = store.client.run, []

        def commands():
            return server.client.info("stats")["total_commands_processed"]

        async def counted(*arguments, **options):
            before = commands()
            reply = await run(*arguments, **options)
            longest[-1] = max(longest[-1], commands() - before)
            return reply

        for size in (150, 450):
            queue = await limited(store, (), 1000)
            drivers = [f"d{number}" for number in range(size)]
            await asyncio.gather(*map(queue.join, drivers))
            await queue.set_paused(True)
            await asyncio.gather(*(queue.offered() for _ in drivers))
            longest.append(0)
            with pytest.MonkeyPatch.context() as patch:
                patch.setattr(store.client, "run", counted)
                await queue.set_paused(False)
                await queue.configure(away_after_seconds=20.0, log_length=1000, **XL)
                await queue.wait(21)
                assert (await queue.snapshot()).away == len(await queue.line()) == size
                await store.catalog.delete(queue.name, force=True)
        await store.client.close()
        assert longest[1] <= 1.25 * longest[0]
        assert "cmdstat_scan" not in server.client.info("commandstats")
