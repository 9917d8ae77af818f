"""Joining, leaving, and keeping a place."""

import pytest

from rfifo.dispatch.store.commands import Once
from tests.support.store import refused


async def test_drivers_stand_in_the_order_that_they_joined(store):
    queue = await store.queue("zab")
    driver, created = await queue.join("m")
    assert (created, driver["position"], driver["queue_length"]) == (True, 4, 4)
    assert await queue.line() == list("zabm")


async def test_a_second_join_keeps_the_place(store):
    queue = await store.queue("ab")
    driver, created = await queue.join("a")
    assert (created, driver["position"]) == (False, 1)
    assert len(await queue.log("driver_joined")) == 2


async def test_rejoining_goes_to_the_tail(store):
    queue = await store.queue("abc")
    assert (await queue.rejoin("a"))["position"] == 3
    assert await queue.line() == list("bca")


async def test_a_driver_who_left_starts_again_at_the_tail(store):
    queue = await store.queue("abc")
    assert (await queue.leave("a"))["status"] == (await queue.leave("a"))["status"] == "left"
    with refused("not_in_line"):
        await queue.rejoin("a")
    await queue.join("a")
    assert await queue.line() == list("bca")
    assert len(await queue.log("driver_left")) == 1


@pytest.mark.parametrize("command", ["leave", "rejoin", "heartbeat", "driver"])
async def test_a_stranger_is_unknown(store, command):
    queue = await store.queue("a")
    with refused("unknown_driver"):
        await getattr(queue, command)("b")


@pytest.mark.parametrize("command", ["leave", "rejoin"])
async def test_moving_with_an_offer_in_hand_declines_it(store, command):
    queue = await store.queue("ab", mechanism="strict_fifo")
    offer = await queue.offered()
    assert (await getattr(queue, command)("a"))["offer"] is None
    assert [event["driver_id"] for event in await queue.log("offer_declined")] == ["a"]
    assert (await queue.trip(offer["trip_id"]))["offer"]["driver_id"] == "b"


async def test_a_driver_stands_in_one_queue_of_an_airport(store):
    economy, premium = await store.queue("a"), await store.queue()
    with refused("in_another_queue"):
        await premium.join("a")
    await economy.accept((await economy.offered())["offer_id"])
    assert (await premium.join("a"))[1]


async def test_a_full_line_takes_nobody_new(store):
    queue = await store.queue("ab", capacity=2)
    with refused("queue_full"):
        await queue.join("c")
    assert (await queue.join("b"))[0]["position"] == 2
    await (await store.queue()).join("c")


async def test_an_operator_removes_a_driver_and_gives_the_place_back(store):
    queue = await store.queue("abc")
    await queue.remove("b", "parked outside", by="desk")
    assert await queue.standing("b") == ("left", None, "removed")
    await queue.join("b")
    await queue.restore("b", "wrong car", by="desk")
    assert await queue.line() == list("abc")
    logged = [
        (event["reason"], event["by"]) for event in await queue.log("driver_removed", "driver_restored")
    ]
    assert logged == [("parked outside", "desk"), ("wrong car", "desk")]


async def test_a_removed_drivers_offer_is_withdrawn(store):
    queue = await store.queue("ab", mechanism="strict_fifo")
    offer = await queue.offered()
    await queue.remove("a", "no permit")
    with refused("offer_withdrawn"):
        await queue.accept(offer["offer_id"])
    assert (await queue.driver("b"))["status"] == "offered"


async def test_a_repeated_key_gets_the_first_reply_and_changes_nothing(store):
    queue = await store.queue("ab")
    first = await queue.rejoin("a", once=Once("key", "rejoin a"))
    await queue.join("c")
    assert await queue.rejoin("a", once=Once("key", "rejoin a")) == first
    with refused("idempotency_key_reused"):
        await queue.rejoin("b", once=Once("key", "rejoin b"))
    assert await queue.line() == list("bac")


async def test_ids_are_only_text(store):
    ids = ["{x}", 'a"b\\', "a:b", "%s%d", "司机 🚕", "1", "1.0", "nil", "*", "(1"]
    queue = await store.queue(ids, mechanism="strict_fifo")
    assert [offer["driver_id"] for offer in await queue.declined_by_all()] == ids
    for driver_id in ids:
        assert [event["driver_id"] for event in await queue.log(driver_id=driver_id)] == [driver_id] * 3


async def test_pages_of_the_line_skip_nobody_when_it_moves(store):
    queue = await store.queue("abcde")
    first, cursor = await queue.drivers(2)
    await queue.leave("a")
    rest, cursor = await queue.drivers(3, cursor)
    assert [driver["driver_id"] for driver in first + rest] == list("abcde")
    assert ([driver["position"] for driver in rest], cursor) == ([2, 3, 4], None)
