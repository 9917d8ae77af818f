"""What a match, and a place that is given back, allow a driver and a rider, and for how long."""

import pytest

from tests.support.store import refused

SQUARE = [[-87.89, 41.99], [-87.88, 41.99], [-87.88, 42.0], [-87.89, 42.0], [-87.89, 41.99]]
FIFO = {"mechanism": "strict_fifo"}
LOT = FIFO | {"lot": {"type": "Polygon", "coordinates": [SQUARE]}, "away_after_seconds": 60.0}


@pytest.fixture
def store_url(valkey):
    return valkey


async def matched(queue, **request):
    """A trip that its first offer's driver has accepted."""
    offer = await queue.offered(**request)
    await queue.accept(offer["offer_id"])
    return offer["trip_id"]


async def too_late_to_release(queue, trip_id):
    with refused("trip_ended"):
        await queue.release(trip_id, actor="a", own_token=True)
    assert (await queue.trip(trip_id))["status"] == "matched"


async def test_trips_that_were_driven_cannot_be_released_by_their_driver(store):
    queue = await store.queue("a", **FIFO)
    first = await matched(queue)
    await queue.join("a")
    await too_late_to_release(queue, first)
    second = await matched(queue)
    await too_late_to_release(queue, first)
    await queue.join("a")
    await queue.leave("a")
    await too_late_to_release(queue, second)
    assert (await queue.release(second, actor="a"))["status"] == "searching"


async def test_a_release_has_the_time_that_the_match_was_made_under(store):
    queue = await store.queue("ba", **FIFO)
    of_b, of_a = await matched(queue), await matched(queue)
    await queue.configure(release_seconds=1.0, **FIFO)
    await queue.wait(899)
    assert (await queue.release(of_b, actor="b", own_token=True))["status"] == "searching"
    await queue.wait(1)
    await too_late_to_release(queue, of_a)


@pytest.mark.parametrize("then", ["stays", "leaves", "drives", "drives and joins here"])
async def test_joining_another_queue_of_the_airport_ends_every_claim(store, then):
    queue, other = await store.queue("ab", **FIFO), await store.queue(**FIFO)
    trip_id = await matched(queue)
    await other.join("a")
    if then == "leaves":
        await other.leave("a")
    if "drives" in then:
        await matched(other)
    if "here" in then:
        await queue.join("a")
    await too_late_to_release(queue, trip_id)
    await queue.cancel(trip_id)
    assert await queue.line() == (["b", "a"] if "here" in then else ["b"])


async def test_a_start_ends_the_release_and_the_claim_to_the_place(store):
    queue = await store.queue("ab", **FIFO)
    offer = await queue.offered(trip_id="t")
    with refused("trip_not_matched"):
        await queue.start("t")
    await queue.accept(offer["offer_id"])
    with refused("forbidden"):
        await queue.start("t", actor="b")
    started = await queue.start("t", actor="a")
    assert (started["status"], started["started_at"].timestamp()) == ("matched", store.now / 1000)
    await queue.wait(5)
    assert await queue.start("t") == started
    with refused("trip_ended"):
        await queue.release("t")
    await queue.cancel("t")
    assert await queue.standing("a") == ("left", None, "trip_cancelled")


@pytest.mark.parametrize("stays", [1, 2, 3])
async def test_a_driver_finds_their_trip_after_any_new_join(store, stays):
    queue = await store.queue("ab", **FIFO)
    trip_id = await matched(queue)
    await queue.join("a")
    for _ in range(1, stays):
        await queue.leave("a")
        await queue.join("a")
    assert (await queue.driver("a"))["last_trip_id"] == trip_id
    assert (await queue.trip(trip_id, driver="a"))["status"] == "matched"
    await queue.cancel(trip_id)
    assert (await queue.driver("a"))["last_trip_id"] is None
    assert await queue.line() == (["a", "b"] if stays == 1 else ["b", "a"])


async def test_a_riders_cap_counts_searches_and_fresh_matches(store):
    queue, own = await store.queue("abc", **FIFO), {"rider_id": "r", "rider_cap": 2}

    async def expect_the_cap():
        with refused("too_many_trips"):
            await queue.offered(**own)

    await matched(queue, trip_id="started", **own)
    await queue.offered(trip_id="cancelled", **own)
    await expect_the_cap()
    assert (await queue.offered(trip_id="cancelled", **own))["driver_id"] == "b"
    await queue.start("started")
    await queue.cancel("cancelled")
    await matched(queue, **own)
    await matched(queue, **own)
    await queue.offered(rider_id="r")
    await queue.wait(899)
    await expect_the_cap()
    await queue.wait(1)
    assert (await queue.request("loop", earnings=30.0, **own))[1]


async def test_the_drive_back_gets_no_offer_and_uses_no_grace(store):
    queue = await store.queue("a", **LOT)
    await queue.cancel(await matched(queue))
    for present in (False, None) * 7:
        await queue.wait(60)
        await queue.heartbeat("a", present=present)
    with refused("outside_lot"):
        await queue.join("a", present=False)
    assert (await queue.offered(), await queue.standing("a")) == (None, ("away", 1, "returning"))
    await queue.decline((await queue.heartbeat("a"))["offer"]["offer_id"])
    await queue.wait(60 + 299)
    assert await queue.standing("a") == ("away", 1, "silent")


async def test_a_driver_who_is_not_back_in_time_loses_the_place_until_a_restore(store):
    queue = await store.queue("a", **LOT)
    await queue.cancel(await matched(queue))
    await queue.wait(900)
    assert await queue.standing("a") == ("left", None, "grace_expired")
    await queue.join("b")
    await queue.restore("a", "traffic")
    assert await queue.standing("a") == ("away", 1, "returning")


@pytest.mark.parametrize(
    ("rules", "joins"), [(FIFO, False), (LOT | {"away_after_seconds": 0.0}, False), (LOT, True)]
)
async def test_cancels_give_a_place_back_at_once_where_nothing_is_to_be_shown_three_times(
    store, rules, joins
):
    queue = await store.queue("ab", **rules)
    standings = []
    for _ in range(4):
        trip_id = await matched(queue)
        if joins:
            await queue.join("a")
        await queue.cancel(trip_id)
        standings.append(await queue.standing("a"))
    last = ("waiting", 2, None) if joins else ("left", None, "trip_cancelled")
    assert standings == [("waiting", 1, None)] * 3 + [last]


@pytest.mark.parametrize("timer", ["away_after_seconds", "grace_seconds", "return_seconds"])
async def test_a_shortened_timer_starts_from_the_change(store, timer):
    rules = LOT | {"away_after_seconds": 600.0}
    queue = await store.queue("a", **rules)
    if timer == "grace_seconds":
        await queue.heartbeat("a", present=False)
    if timer == "return_seconds":
        await queue.cancel(await matched(queue))
    await queue.wait(200)
    before = await queue.standing("a")
    await queue.configure(**rules | {timer: 30.0})
    await queue.wait(29)
    assert await queue.standing("a") == before
    await queue.wait(1)
    assert await queue.standing("a") != before


async def test_lowered_limits_count_from_the_change(store):
    queue = await store.queue("abc", decline_limit=5, **FIFO)
    for _ in range(3):
        await queue.cancel((await queue.passed_on(await queue.offered()))["trip_id"])
    trip_id = await matched(queue)
    await queue.configure(decline_limit=2, capacity=1, restore_seconds=1.0, **FIFO)
    await queue.wait(100)
    await queue.cancel(trip_id)
    for line in ("abc", "bca"):
        await queue.cancel((await queue.passed_on(await queue.offered()))["trip_id"])
        assert await queue.line() == list(line)


@pytest.mark.parametrize(("strays", "kept"), [(1, True), (3, True), (4, False)])
async def test_a_few_positions_in_a_row_outside_use_no_grace(store, strays, kept):
    queue = await store.queue("a", **LOT)
    for present in ([False] * strays + [True]) * 30:
        await queue.heartbeat("a", present=present)
        await queue.wait(15)
    assert await queue.line() == (["a"] if kept else [])


async def test_a_ban_holds_in_its_queue_until_it_ends_or_is_lifted(store):
    queue, other = await store.queue("abc", **FIFO), await store.queue()
    trip_id = await matched(queue)
    await queue.leave("b")
    for driver_id in "abc":
        await queue.remove(driver_id, "touting", ban_seconds=7200)
    await queue.cancel(trip_id)
    assert (await queue.restore("c", "a mistake"))["banned_until"] is None
    await queue.wait(7199)
    for driver_id in "ab":
        with refused("banned"):
            await queue.join(driver_id)
    await other.join("b")
    await queue.wait(1)
    await queue.join("a")
    assert await queue.line() == ["c", "a"]
