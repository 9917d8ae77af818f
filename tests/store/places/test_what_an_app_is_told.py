"""Each figure in a driver's state comes true. The random run holds their news to the log."""

from tests.support.samples.lots import OHARE, polygon
from tests.support.store import refused

STRICT = {"mechanism": "strict_fifo"}


async def told(queue, name, driver_id="a"):
    return (await queue.driver(driver_id))[name]


async def test_the_last_of_the_declines_left_sends_a_driver_to_the_tail(store):
    queue = await store.queue("ab", **STRICT, decline_limit=2)
    for left, line in ((2, "ab"), (1, "ba")):
        assert await told(queue, "declines_left") == left
        offer = await queue.offered()
        assert offer["decline_counts"]
        await queue.decline(offer["offer_id"]), await queue.cancel(offer["trip_id"])
        assert await queue.line() == list(line)
    assert (await told(queue, "last_change"))["kind"] == "decline_limit"


async def test_an_offer_from_before_the_limit_says_that_its_decline_is_free(store):
    queue = await store.queue("ab", **STRICT)
    offer = await queue.offered()
    assert await told(queue, "declines_left") is None
    await queue.configure(**STRICT, decline_limit=1)
    assert not (await told(queue, "offer"))["decline_counts"]
    await queue.decline(offer["offer_id"])
    assert await queue.line() == list("ab")


async def test_a_place_is_lost_when_its_grace_left_runs_out_and_vague_positions_are_named(store):
    queue = await store.queue("a", lot=polygon(OHARE), away_after_seconds=30.0, grace_seconds=100.0)
    await queue.wait(10)
    driver = await queue.heartbeat("a", present=None, vague=True)
    assert (driver["position_too_vague"], driver["grace_seconds_left"]) == (True, None)
    await queue.wait(30)
    assert await told(queue, "grace_seconds_left") == 90
    await queue.wait(89.9)
    assert await queue.line() == ["a"]
    await queue.wait(0.1)
    assert (await told(queue, "reason"), await told(queue, "position_too_vague")) == ("grace_expired", True)


async def test_a_trip_says_which_calls_its_driver_may_still_make(store):
    queue = await store.queue("a", **STRICT, release_seconds=60.0, complete_trips=True)
    await queue.accept((await queue.offered(trip_id="t"))["offer_id"])

    async def allowed():
        trip = await told(queue, "trip")
        return trip["release_seconds_left"], trip["can_complete"]

    await queue.wait(45)
    assert await allowed() == (15, False)
    with refused("trip_not_started"):
        await queue.complete("t", actor="a", own_token=True)
    await queue.wait(15)
    assert await allowed() == (None, False)
    await queue.start("t")
    assert await allowed() == (None, True)
    await queue.complete("t", actor="a", own_token=True)
    assert await allowed() == (None, False)
