"""A restore of all the places that were lost through absence."""

import pytest

from rfifo.dispatch.store.log.losses import Losses
from tests.support.bulk import PRESENCE, expire, outage, restore_lost
from tests.support.samples.lots import OHARE, polygon


@pytest.mark.parametrize("work_limit", [1, 2000])
async def test_all_come_back_in_their_old_order_however_often_they_joined_and_lost_again(store, work_limit):
    queue = await store.queue("abcde", **PRESENCE)
    await queue.live.maintenance.limit_work(work_limit)
    await outage(queue, heard="c")
    await queue.join("new"), await queue.join("d"), await queue.join("a")
    await outage(queue, heard=["c", "new", "d"])
    assert await restore_lost(queue, dry_run=True) == dict.fromkeys("abde", "restored")
    assert await queue.line() == ["c", "new", "d"]
    assert await restore_lost(queue) == dict.fromkeys("abde", "restored")
    assert await queue.line() == [*"abcde", "new"]
    assert [event["driver_id"] for event in await queue.log("driver_restored")] == list("abde")
    assert (await queue.driver("d"))["status"] == "waiting"

    log = await queue.log()
    assert await restore_lost(queue) == dict.fromkeys("abde", "already_restored")
    assert await queue.log() == log
    assert (await queue.snapshot()).counters["restores"] == 4


async def test_only_losses_since_the_time_count(store):
    queue = await store.queue("abc", **PRESENCE)
    await outage(queue, heard="bc")
    since = store.now + 1
    await queue.join("a")
    await outage(queue, heard="c")
    await restore_lost(queue, since)
    assert await queue.line() == list("bca")
    assert await restore_lost(queue) == {"b": "already_restored", "a": "restored"}
    assert await queue.line() == list("abc")


async def go_their_ways(queue, other):
    """Each is named for what a restore should then say of them."""
    for driver_id in ("matched", "left", "removed", "banned", "moved_to_tail"):
        await queue.join(driver_id)
    await queue.accept((await queue.offered())["offer_id"])
    await queue.leave("left")
    await queue.remove("removed", "Why")
    await queue.remove("banned", "Why", ban_seconds=9999)
    await queue.rejoin("moved_to_tail")
    await other.join("in_another_queue")


FATES = ["matched", "left", "removed", "banned", "moved_to_tail", "in_another_queue"]


@pytest.mark.parametrize("when", ["before", "before, and are forgotten", "after the log was read"])
async def test_drivers_who_have_gone_their_ways_get_no_place(store, monkeypatch, when):
    queue, other = await store.queue([*FATES, "restored"], **PRESENCE), await store.queue()
    await outage(queue)
    if when.startswith("before"):
        await go_their_ways(queue, other)
    else:
        read_since = Losses.read_since

        async def read_and_fall_behind(*arguments):
            await read_since(*arguments)
            await go_their_ways(queue, other)
            await queue.join("restored")

        monkeypatch.setattr(Losses, "read_since", read_and_fall_behind)
    if when.endswith("forgotten"):
        await expire(queue, ["matched", "left", "removed"])
    assert await restore_lost(queue) == {fate: fate for fate in [*FATES, "restored"]}
    assert await queue.line() == ["restored", "moved_to_tail"]


async def test_a_trip_from_another_queue_ends_the_claim_and_a_cancelled_one_does_not(store):
    queue, other = await store.queue("abc", **PRESENCE), await store.queue()
    await outage(queue, heard="c")
    store.now += 1
    await other.join("b")
    await other.accept((await other.offered())["offer_id"])
    await queue.join("a")
    await queue.accept((await queue.offered(trip_id="t", exclude_drivers="c"))["offer_id"])
    await queue.cancel("t")
    assert await restore_lost(queue) == {"a": "restored", "b": "in_another_queue"}
    assert await queue.line() == list("ac")


async def test_the_log_gives_back_what_expired_records_held(store):
    queue = await store.queue("a", **PRESENCE, products={"xl": {}})
    before, _ = await queue.join("b", products=["xl"], floor=5.0, auto_floor=True)
    await queue.wait(7200)
    await expire(queue, "ab")
    await queue.join("new")
    await restore_lost(queue)
    after = await queue.heartbeat("b")
    kept = ("joined_at", "products", "min_net_earnings", "auto_floor", "status")
    assert [after[name] for name in kept] == [before[name] for name in kept]
    assert await queue.line() == ["a", "b", "new"]


@pytest.mark.parametrize("lot", [None, polygon(OHARE)], ids=["no lot", "a lot"])
async def test_a_driver_gets_no_offer_until_heard_from_and_has_time_for_that(store, lot):
    rules = {**PRESENCE, "lot": lot, "return_seconds": 0.0}
    queue = await store.queue("abc", **rules)
    await outage(queue)
    await queue.join("c")
    await queue.wait(31)
    await restore_lost(queue)
    await queue.configure(**rules | {"away_after_seconds": 40.0})
    await queue.wait(299)
    assert await queue.offered(trip_id="t") is None
    await queue.heartbeat("b")
    assert (await queue.trip("t"))["offer"]["driver_id"] == "b"
    await queue.wait(1)
    assert await queue.line() == ["b"]


async def test_under_a_freeze_restored_drivers_keep_their_places_however_long_the_feed_is_down(store):
    queue = await store.queue("ab", **PRESENCE)
    await outage(queue)
    await queue.set_paused(True, freeze=True)
    await restore_lost(queue)
    await queue.wait(7200)
    await queue.set_paused(False)
    await queue.wait(60)
    await queue.heartbeat("a")
    assert (await queue.offered())["driver_id"] == "a"
    assert await queue.line() == list("ab")


async def test_a_loss_after_the_clock_has_stepped_back_is_found(store):
    queue, since = await store.queue("ab", **PRESENCE), store.now
    await outage(queue, heard="b")
    store.now -= 3_600_000
    await outage(queue)
    store.now += 3_600_000
    assert await restore_lost(queue, since) == dict.fromkeys("ab", "restored")


async def test_it_says_when_the_log_does_not_reach_back(store):
    queue, since = await store.queue("a", **PRESENCE), store.now
    await outage(queue)
    assert (await queue.restore_lost(since, "Why", dry_run=True)).trimmed_at is None
    await queue.set_paused(True)
    await store.client.command("XTRIM", queue.live.keys.log, "MAXLEN", 1)
    restoration = await queue.restore_lost(since, "Why")
    assert (restoration.trimmed_at, restoration.settled) == (store.now, [])
