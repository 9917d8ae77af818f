"""Pauses that close the line, or freeze the clocks of absence."""

import pytest

from tests.support.samples.lots import OHARE, polygon
from tests.support.store import refused

RULES = {
    "mechanism": "strict_fifo",
    "lot": polygon(OHARE),
    "away_after_seconds": 30.0,
    "grace_seconds": 100.0,
    "return_seconds": 200.0,
    "break_seconds": 300.0,
}
HOUR = 3600


@pytest.fixture(autouse=True)
async def audited(store):
    yield
    for queue in store.queues:
        assert await queue.violations() == []


async def test_a_closed_line_refuses_only_newcomers(store):
    queue = await store.queue("abc", mechanism="strict_fifo")
    await queue.accept((await queue.offered(trip_id="t"))["offer_id"])
    await queue.set_paused(True, close=True)
    await queue.leave("b")
    for newcomer in "abd":
        with refused("queue_closed"):
            await queue.join(newcomer)
    await queue.join("c"), await queue.rejoin("c"), await queue.cancel("t"), await queue.restore("b", "why")
    await queue.set_paused(False), await queue.set_paused(True), await queue.join("d")
    assert await queue.line() == list("abcd")


async def test_a_freeze_stops_every_clock_of_absence(store):
    queue = await store.queue(["returning", "heard", "outside", "resting"], **RULES)
    await queue.accept((await queue.offered(trip_id="t"))["offer_id"])
    (
        await queue.cancel("t"),
        await queue.heartbeat("outside", present=False),
        await queue.start_break("resting"),
    )
    await queue.wait(10)
    await queue.set_paused(True, freeze=True)
    assert await queue.live.maintenance.sweep() is None
    await queue.wait(HOUR)
    await queue.set_paused(False)
    thawed_at, seen, happened = store.now, len(await queue.log()), []
    for _ in range(29):
        await queue.wait(10)
        new = (await queue.log())[seen + len(happened) :]
        happened += [((store.now - thawed_at) / 1000, each["type"], each["driver_id"]) for each in new]
    assert happened == [
        (20, "driver_away", "heard"),
        (90, "driver_left", "outside"),
        (120, "driver_left", "heard"),
        (190, "driver_left", "returning"),
        (290, "break_ended", "resting"),
        (290, "driver_away", "resting"),
    ]


@pytest.mark.parametrize("thaw", [{"paused": False}, {"paused": True, "freeze": False}], ids=str)
async def test_after_a_thaw_every_phone_has_its_time_to_report(store, thaw):
    queue = await store.queue(["early", "late", "gone"], **RULES)
    await queue.wait(129)
    await queue.set_paused(True, freeze=True), await queue.wait(HOUR), await queue.heartbeat("early")
    await queue.set_paused(**thaw), await queue.wait(29), await queue.heartbeat("late")
    assert await queue.line() == ["early", "late", "gone"]
    await queue.wait(1)
    assert await queue.line() == ["early", "late"]
    # The silence was not theirs.
    for driver_id in ("early", "late"):
        assert (await queue.heartbeat(driver_id, present=False))["grace_seconds_left"] == 100


async def test_positions_outside_during_a_freeze_use_up_no_strays(store):
    queue = await store.queue("a", **RULES)
    await queue.set_paused(True, freeze=True)
    for _ in range(9):
        await queue.heartbeat("a", present=False)
    await queue.set_paused(False), await queue.wait(40), await queue.heartbeat("a")
    assert (await queue.heartbeat("a", present=False))["grace_seconds_left"] == 100


@pytest.mark.parametrize("frozen_seconds", [1, 60])
async def test_an_offer_that_was_open_during_a_freeze_is_not_missed(store, frozen_seconds):
    queue = await store.queue("a", missed_offer_limit=1)
    await queue.offered()
    await queue.set_paused(True, freeze=True), await queue.wait(frozen_seconds)
    await queue.set_paused(False), await queue.wait(15)
    assert [each["missed"] for each in await queue.log("offer_expired")] == [False]
    assert await queue.standing("a") == ("waiting", 1, None)


async def test_an_outage_a_step_of_the_clock_and_a_recovery_leave_a_freeze_whole(store):
    queue = await store.queue("a", **RULES)
    await queue.start_break("a"), await queue.wait(10)
    await queue.live.maintenance.sweep("a worker")
    await queue.set_paused(True, close=True, freeze=True)
    for step_seconds in (40, -HOUR, 2 * HOUR):
        store.now += step_seconds * 1000
        await queue.live.maintenance.sweep("a worker")
        await queue.live.maintenance.recover("a backup")
    assert (await queue.snapshot()).closed
    await queue.set_paused(False), await queue.wait(5)
    assert (await queue.end_break("a"))["break_seconds_left"] == 285
    assert (await queue.snapshot()).downtime_ms == 40_000
