"""When Redis' clock steps back, every deadline keeps the time that it had left."""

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
