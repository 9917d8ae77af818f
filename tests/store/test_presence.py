"""Drivers whose phones go quiet, stray, or go unanswered."""

from tests.support.store import refused

HEARTBEATS = {"away_after_seconds": 30.0, "grace_seconds": 100.0}


async def test_a_silent_driver_is_away_and_a_heartbeat_brings_them_back(store):
    queue = await store.queue("ab", **HEARTBEATS)
    await queue.wait(29)
    await queue.heartbeat("b")
    await queue.wait(1)
    assert await queue.standing("a") == ("away", 1, "silent")
    assert (await queue.offered())["driver_id"] == "b"
    assert await queue.offered(trip_id="waiting") is None
    back = await queue.heartbeat("a")
    assert (back["position"], back["offer"]["trip_id"]) == (1, "waiting")


async def test_grace_is_for_the_whole_stay(store):
    queue = await store.queue("a", **HEARTBEATS)
    await queue.wait(30 + 60)
    await queue.heartbeat("a")
    await queue.wait(30 + 39.9)
    assert await queue.standing("a") == ("away", 1, "silent")
    await queue.wait(0.1)
    assert await queue.standing("a") == ("left", None, "grace_expired")
    assert (await queue.heartbeat("a"))["status"] == "left"


async def test_silence_is_no_fault_where_apps_send_no_heartbeats(store):
    queue = await store.queue("a")
    await queue.wait(86_400)
    assert await queue.standing("a") == ("waiting", 1, None)
    await queue.configure(**HEARTBEATS)
    await queue.wait(29)
    assert await queue.standing("a") == ("waiting", 1, None)
    await queue.wait(1)
    assert await queue.standing("a") == ("away", 1, "silent")


async def test_only_a_fix_inside_the_lot_shows_presence(store):
    queue = await store.queue("a", **HEARTBEATS)
    with refused("outside_lot"):
        await queue.join("b", present=False)
    assert (await queue.heartbeat("a", present=False))["reason"] == "outside_lot"
    assert (await queue.heartbeat("a", present=None))["status"] == "away"
    assert (await queue.heartbeat("a", present=True))["status"] == "waiting"
    await queue.wait(29)
    await queue.heartbeat("a", present=None)
    await queue.wait(1)
    assert await queue.standing("a") == ("away", 1, "silent")


async def miss(queue, offers):
    for _ in range(offers):
        await queue.offered()
        await queue.wait(15)


async def test_after_missed_offers_only_a_join_brings_a_driver_back(store):
    queue = await store.queue("ab", mechanism="strict_fifo", patience=1, missed_offer_limit=2)
    await miss(queue, 2)
    await queue.heartbeat("a")
    assert await queue.standing("a") == ("away", 1, "missed_offers")
    await queue.join("a")
    await miss(queue, 1)
    assert await queue.standing("a") == ("waiting", 1, None)


async def test_an_answer_starts_the_count_of_missed_offers_again(store):
    queue = await store.queue("a", patience=1, missed_offer_limit=2)
    await miss(queue, 1)
    await queue.declined_by_all()
    await miss(queue, 1)
    assert await queue.standing("a") == ("waiting", 1, None)


async def test_an_operator_can_give_back_a_place_lost_to_silence(store):
    queue = await store.queue("a", **HEARTBEATS)
    await queue.wait(130)
    await queue.join("b")
    await queue.restore("a", "phone died")
    assert await queue.line() == ["a", "b"]
    await queue.wait(129)
    assert await queue.standing("a") == ("away", 1, "silent")
