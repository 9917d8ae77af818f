"""A trip from its request to its end."""

import pytest

from tests.support.store import refused

LOOP = {"name": "loop", "trips_per_minute": 6.0, "earnings": 46.6, "duration_minutes": 43.5}


async def matched(queue, trip_id="t"):
    offer = await queue.offered(trip_id=trip_id)
    await queue.accept(offer["offer_id"])
    return offer


async def test_accepting_takes_the_driver_out_of_the_line(store):
    queue = await store.queue("ab", mechanism="strict_fifo")
    offer = await matched(queue)
    driver, trip = await queue.accept(offer["offer_id"]), await queue.trip("t")
    assert (driver["status"], driver["trip_id"], driver["position"]) == ("matched", "t", None)
    assert (trip["status"], trip["driver_id"], trip["offer"]) == ("matched", "a", None)
    assert await queue.line() == ["b"]
    assert (await queue.snapshot()).trips()["matched"] == 1
    with refused("offer_accepted"):
        await queue.decline(offer["offer_id"])


async def test_missing_figures_come_from_the_destination(store):
    queue = await store.queue("ab", destinations=[LOOP])
    assert (await queue.request("loop"))[0]["offer"]["net_earnings"] == pytest.approx(32.1)
    assert (await queue.request("loop", earnings=20.0))[0]["offer"]["net_earnings"] == pytest.approx(5.5)
    with refused("unknown_destination"):
        await queue.request("moon")


async def test_a_repeated_request_is_the_same_trip(store):
    queue = await store.queue("ab")
    trip, _ = await queue.request("loop", trip_id="t", earnings=30.0)
    assert await queue.request("loop", trip_id="t", earnings=30.0) == (trip, False)
    with refused("trip_conflict"):
        await queue.request("loop", trip_id="t", earnings=31.0)


async def test_an_unanswered_offer_moves_on_and_uses_patience(store):
    queue = await store.queue("abc", mechanism="strict_fifo", patience=2)
    await queue.offered(trip_id="t")
    await queue.wait(14.999)
    assert (await queue.trip("t"))["offer"]["driver_id"] == "a"
    await queue.wait(0.001)
    assert (await queue.trip("t"))["offer"]["driver_id"] == "b"
    await queue.wait(15)
    assert (await queue.trip("t"))["reason"] == "out_of_patience"
    assert await queue.line() == list("abc")


async def test_a_late_answer_is_refused_before_any_sweep(store):
    queue = await store.queue("a")
    offer = await queue.offered()
    store.now += 15_000
    with refused("offer_expired"):
        await queue.accept(offer["offer_id"])


async def test_waiting_trips_go_oldest_first_and_use_no_patience(store):
    queue = await store.queue()
    for trip_id in "zab":
        await queue.offered(trip_id=trip_id)
    await queue.wait(299)
    offer = (await queue.join("d"))[0]["offer"]
    assert (offer["trip_id"], offer["attempt"]) == ("z", 1)
    assert (await queue.decline(offer["offer_id"]))["offer"]["trip_id"] == "a"
    await queue.wait(1)
    assert [(await queue.trip(trip_id))["reason"] for trip_id in "zab"] == ["no_driver", None, "no_driver"]
    with refused("trip_ended"):
        await queue.cancel("z")


async def test_only_so_many_trips_may_wait(store):
    queue = await store.queue("a", max_waiting_trips=1)
    await queue.declined_by_all()
    assert await queue.offered()
    with refused("too_many_waiting_trips"):
        await queue.offered()


async def test_a_cancel_withdraws_the_offer(store):
    queue = await store.queue("a")
    offer = await queue.offered(trip_id="t")
    await queue.offered(trip_id="next")
    assert (await queue.cancel("t"))["status"] == (await queue.cancel("t"))["status"] == "cancelled"
    with refused("offer_withdrawn"):
        await queue.accept(offer["offer_id"])
    assert (await queue.driver("a"))["offer"]["trip_id"] == "next"


@pytest.mark.parametrize("joined_again", [False, True])
async def test_a_cancel_soon_after_the_match_gives_the_place_back_once(store, joined_again):
    queue = await store.queue("abc", bins=[[2, 2]])
    await matched(queue)
    await queue.wait(899)
    if joined_again:
        await queue.join("b")
    await queue.cancel("t")
    assert await queue.line() == list("abc")
    await queue.rejoin("b")
    await queue.cancel("t")
    assert await queue.line() == list("acb")


async def test_a_late_cancel_gives_nothing_back(store):
    queue = await store.queue("a")
    await matched(queue)
    await queue.wait(900)
    await queue.cancel("t")
    assert await queue.standing("a") == ("left", None, "trip_cancelled")


async def test_a_cancel_does_not_pull_a_driver_from_their_next_trip_or_queue(store):
    queue, other = await store.queue("a"), await store.queue()
    await matched(queue, "first")
    await queue.join("a")
    await matched(queue, "second")
    await queue.cancel("first")
    assert (await queue.driver("a"))["trip_id"] == "second"
    await other.join("a")
    await queue.cancel("second")
    assert (await queue.line(), await other.line()) == ([], ["a"])


async def test_a_release_goes_on_without_the_driver(store):
    queue = await store.queue("ab", mechanism="strict_fifo")
    await matched(queue)
    trip = await queue.release("t", actor="a")
    assert (trip["status"], trip["offer"]["driver_id"], trip["attempts"]) == ("searching", "b", 2)
    assert await queue.standing("a") == ("left", None, "released")
    await queue.accept(trip["offer"]["offer_id"])
    assert (await queue.release("t", actor="a"))["driver_id"] == "b"
    await queue.cancel("t")
    assert await queue.line() == ["b"]


async def test_an_actor_reaches_only_what_is_theirs(store):
    queue = await store.queue("a")
    offer = await queue.offered(trip_id="t", rider_id="r")
    attempts = [(queue.accept, offer["offer_id"]), (queue.decline, offer["offer_id"])]
    for command, subject in [*attempts, (queue.trip, "t"), (queue.cancel, "t"), (queue.release, "t")]:
        with refused("forbidden"):
            await command(subject, actor="stranger")
    assert (await queue.trip("t", actor="r"))["offer"] == offer


async def test_a_pause_stops_new_offers_only(store):
    queue = await store.queue("ab")
    offer = await queue.offered()
    await queue.set_paused(True)
    assert await queue.offered(trip_id="held") is None
    await queue.join("c")
    await queue.accept(offer["offer_id"])
    await queue.set_paused(False)
    assert (await queue.trip("held"))["attempts"] == 1


async def test_only_what_is_live_is_kept_for_good(store):
    queue = await store.queue("abc", mechanism="strict_fifo")
    await matched(queue)
    await queue.leave("b")
    keys = [key.decode() for key in await store.keys()]
    lasting = [key for key in keys if await store.client.command("PTTL", key) < 0]
    assert [key for key in lasting if key.count(":") > 4] == [queue.live.keys.driver("c")]
    assert len(keys) - len(lasting) == 4


async def test_a_requests_continuation_value_raises_no_format(store):
    queue = await store.queue("a")
    trip, _ = await queue.request("loop", earnings=30.0, continuation_value=-4.0)
    assert trip["offer"]["net_earnings"] == 26
    assert (await queue.live.maintenance.stored()).format == 1
