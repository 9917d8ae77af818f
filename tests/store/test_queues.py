"""A queue's rules, plan and log."""

import asyncio

import pytest

from rfifo.audit.auditor import audit
from rfifo.config.live.catalog import Catalog
from rfifo.config.live.queue import LiveQueue
from rfifo.config.queue.keys import QueueConfig
from tests.support.store import refused


async def replan(queue, seconds=30):
    queue.store.now += seconds * 1000
    await queue.live.replan()
    return (await queue.snapshot()).plan


async def test_a_queue_with_no_figures_learns_them(store):
    queue = await store.queue("abcdefghi", replan_seconds=60.0)
    assert (await queue.snapshot()).plan["bins"] == []
    for earnings in (50.0, 20.0, 20.2, 19.9) * 3:
        await queue.declined_by_all(earnings)
    plan = await replan(queue, 60)
    assert (plan["version"], plan["source"]) == (2, "live")
    assert (plan["drivers_per_minute"], plan["trips_per_minute"]) == pytest.approx((9, 12))
    assert [(each["first"], each["min_net_earnings"]) for each in plan["bins"]] == [(1, 49.9), (270, 19.9)]
    assert (await queue.offered())["bin"] == 1


async def test_coming_back_is_no_arrival_and_asking_again_is_no_new_rider(store):
    queue = await store.queue("a", replan_seconds=60.0)
    await queue.rejoin("a")
    await queue.leave("a")
    await queue.join("a")
    for _ in range(4):
        offer = await queue.offered(rider_id="r")
        await queue.accept(offer["offer_id"])
        store.now += 15_000
        await queue.cancel(offer["trip_id"])
    plan = await replan(queue, 0)
    assert (plan["drivers_per_minute"], plan["trips_per_minute"]) == pytest.approx((1, 1))


async def test_replicas_make_one_plan_between_them(store):
    queue = await store.queue()
    other = await Catalog(store.client, lambda: store.now).load(queue.name)
    store.now += 30_000
    await asyncio.gather(queue.live.replan(), other.replan(), other.replan())
    assert (await queue.snapshot()).plan["version"] == 2
    assert (await replan(queue, 29))["version"] == 2


async def test_a_replica_with_old_rules_gets_the_new_ones(store):
    queue = await store.queue("a")
    other = Catalog(store.client, lambda: store.now)
    await other.load(queue.name)
    await queue.configure(driver_cost_per_hour=60.0)
    trip, _ = await other.use(
        queue.name, lambda q: q.commands.request("x", earnings=30.0, duration_minutes=10.0)
    )
    assert trip["offer"]["net_earnings"] == 20


async def test_a_queue_made_again_starts_empty(store):
    queue = await store.queue("a")
    await queue.offered(trip_id="t")
    stale = Catalog(store.client, lambda: store.now)
    await stale.load(queue.name)
    with refused("queue_not_empty"):
        await store.catalog.delete(queue.name, force=False)
    await store.catalog.delete(queue.name, force=True)
    await queue.configure()
    assert (await stale.use(queue.name, LiveQueue.with_snapshot))[1].length == 0
    with refused("unknown_trip"):
        await queue.trip("t")
    assert (await queue.join("a"))[1]


async def test_a_queues_airport_is_fixed(store):
    queue = await store.queue()
    with refused("airport_fixed"):
        await store.catalog.put(queue.name, QueueConfig(airport="elsewhere"))


async def test_a_trimmed_log_is_audited_from_a_checkpoint(store):
    queue = await store.queue("abcdef", log_length=60, patience=3)
    await queue.heartbeat("f", present=False)
    await queue.offered()
    for _ in range(40):
        await queue.declined_by_all()
        await queue.wait(0)
    events = await queue.log()
    findings = audit(events)
    assert 1 < events[0]["seq"] <= findings.first_seq
    assert findings.offers >= 12
    assert findings.violations == []


async def test_pages_of_the_log_join_up_in_both_directions(store):
    queue = await store.queue("abcde")
    for newest_first in (False, True):
        seen, cursor = [], None
        for _ in range(4):
            page, cursor = await queue.events(2, cursor, newest_first=newest_first)
            seen += [event["seq"] for event in page]
        assert (seen, cursor) == (sorted(range(1, 8), reverse=newest_first), None)
