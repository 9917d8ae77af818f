"""When Redis' clock steps back, every deadline keeps the time that it had left."""

import orjson
import pytest

from tests.support.store import refused

HOUR = 3_600_000


@pytest.fixture
def store_url(valkey):
    return valkey


async def test_an_offer_and_a_riders_wait_end_on_time(store):
    queue = await store.queue("a", offer_seconds=2.0, max_wait_seconds=10.0)
    await queue.offered(trip_id="t", metadata={"expires_at": 5})
    await queue.wait(0.5)
    store.now -= HOUR
    offer = (await queue.driver("a"))["offer"]
    assert (offer["expires_in_seconds"], offer["expires_at"].timestamp()) == (1.5, store.now / 1000 + 1.5)
    assert (await queue.drivers(9))[0][0]["offer"] == (await queue.trip("t"))["offer"] == offer
    assert offer["metadata"] == {"expires_at": 5}
    await queue.wait(1.499)
    assert (await queue.heartbeat("a"))["offer"]["expires_in_seconds"] == 0.001
    await queue.wait(0.001)
    assert (await queue.driver("a"))["offer"] is None
    await queue.wait(8)
    assert (await queue.trip("t"))["reason"] == "no_driver"
    assert [event["seconds"] for event in await queue.log("clock_stepped_back")] == [3600]
    assert (await queue.events(1, newest_first=True))[0][0]["at"].timestamp() == store.now / 1000


async def test_silence_grace_a_ban_and_the_claim_to_a_place_end_on_time(store):
    timers = {"away_after_seconds": 10.0, "grace_seconds": 10.0, "restore_seconds": 15.0}
    queue = await store.queue("abc", mechanism="strict_fifo", **timers)
    await queue.accept((await queue.offered(trip_id="t"))["offer_id"])
    await queue.remove("c", "a reason", ban_seconds=20)
    store.now -= HOUR
    await queue.wait(19.9)
    assert await queue.standing("b") == ("away", 1, "silent")
    with refused("banned"):
        await queue.join("c")
    await queue.wait(0.1)
    await queue.cancel("t"), await queue.join("c")
    assert await queue.line() == ["c"]


async def test_every_time_in_a_reply_is_on_the_wall_clock(store):
    queue = await store.queue("ab", mechanism="strict_fifo")
    await queue.accept((await queue.offered(trip_id="t"))["offer_id"])
    store.now -= HOUR
    started = await queue.start("t")
    removed = await queue.remove("b", "a reason", ban_seconds=20)
    assert started["started_at"].timestamp() == store.now / 1000
    assert removed["banned_until"].timestamp() == store.now / 1000 + 20
    assert await queue.drivers_by_id(["b"]) == [removed]


async def test_a_lease_on_the_webhook_that_is_extended_holds_as_long_as_one_that_is_taken(store):
    queue = await store.queue("a")
    store.now -= HOUR
    await queue.join("b")
    outbox = queue.live.outbox
    await outbox.take("first", 5, since=1)
    assert await outbox.hold("first", 8)
    assert await outbox.take("second", 5, since=1) == (8, True)


async def test_a_dead_holders_lease_ends_on_time_though_nothing_else_happens(store):
    queue = await store.queue("a")
    outbox = queue.live.outbox
    store.now += 100_000
    batch = await outbox.take("dead", 5, since=1)
    store.now -= HOUR
    assert await outbox.take("heir", 5, since=1) == (5, True)
    store.now += 5000
    assert await outbox.take("heir", 5, since=1) == batch


async def test_the_webhooks_lag_goes_on_growing(store):
    queue = await store.queue("a")
    store.now += 2000
    await queue.live.outbox.take("sender", 5, since=1)
    store.now -= HOUR
    await queue.join("b")
    store.now += 60_000
    assert (await queue.live.outbox.backlog()).lag_seconds == 62


async def test_a_queue_made_after_the_step_has_its_first_events_delivered(store):
    queue = await store.queue("a")
    store.now = int((await queue.log())[-1]["id"].partition("-")[0]) + 1000
    batch = await queue.live.outbox.take("sender", 5, since=store.now + HOUR)
    assert batch.events[0]["seq"] == 1


async def test_an_idle_queues_plan_ages_and_comes_due_and_its_rates_count_all_the_time(store):
    queue = await store.queue()
    store.now += 20_000
    await queue.offered()
    store.now -= HOUR
    for _ in range(2):
        now = await queue.snapshot()
        assert now.now - now.planned_at == 20_000
        assert await queue.live.replan() == 10
    store.now += 10_000
    await queue.live.replan()
    plan = (await queue.snapshot()).plan
    assert (plan["version"], plan["trips_per_minute"]) == (2, pytest.approx(2))


async def test_a_period_of_the_stats_never_starts_in_the_future(store):
    queue = await store.queue("a")
    store.now -= HOUR
    assert (await queue.sample(store.now - 60_000)).at <= store.now


@pytest.mark.parametrize("skewed", ["here", "there"])
@pytest.mark.parametrize(("stay_there", "line"), [("before", ["a", "b"]), ("after", ["b"])])
async def test_only_a_later_stay_in_another_queue_ends_the_claim_to_a_place(store, skewed, stay_there, line):
    """Only one of the two queues is there when the clock steps back, so their clocks differ by an hour."""
    older = await store.queue(mechanism="strict_fifo")
    store.now -= HOUR
    await older.set_paused(False)
    newer = await store.queue(mechanism="strict_fifo")
    here, there = (older, newer) if skewed == "here" else (newer, older)

    await there.join("a"), await there.leave("a")
    await here.join("a"), await here.join("b")
    await here.accept((await here.offered(trip_id="t"))["offer_id"])
    if stay_there == "after":
        await there.join("a"), await there.leave("a")
    await here.cancel("t")
    assert await here.line() == line


async def test_a_match_by_an_older_replica_is_compared_on_the_wall_clock(store):
    there = await store.queue()
    store.now -= HOUR
    await there.join("a"), await there.leave("a")
    store.now += 1000
    here = await store.queue("ab", mechanism="strict_fifo")
    await here.accept((await here.offered(trip_id="t"))["offer_id"])
    key = here.live.keys.trip("t")
    trip = orjson.loads(await store.client.command("GET", key))
    trip.pop("tickets_elsewhere", None)
    await store.client.command("SET", key, orjson.dumps(trip), "KEEPTTL")
    await here.cancel("t")
    assert await here.line() == ["a", "b"]
