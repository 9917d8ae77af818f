"""Several offers of one trip at once. The earliest one that is accepted wins."""

import asyncio

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rfifo.audit.auditor import audit
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from tests.support.store import Store, refused

ONE_EACH = {"overlap": True, "bins": [[1, 1], [2, 2], [3, 3]]}
# Bins of one place each, at 1, 2 and 4, for trips worth 30, 20 and 10.
PLANNED = {
    "overlap": True,
    "driver_cost_per_hour": 600.0,
    "drivers_per_minute": 4.0,
    "destinations": [
        {"name": str(worth), "trips_per_minute": rate, "earnings": float(worth)}
        for worth, rate in ((30, 2.0), (20, 0.5), (10, 1.0))
    ],
}
pytestmark = pytest.mark.parametrize("store_url", ["valkey", "redis7"], indirect=True)


async def asked(store, drivers="abcd", **rules):
    """A queue whose trip "t" is offered to a, b and c, with those offers' ids."""
    queue = await store.queue(drivers, **ONE_EACH | rules)
    await queue.offered(trip_id="t")
    return queue, *(offer["offer_id"] for offer in (await queue.trip("t"))["offers"])


async def holders(queue):
    """A capital is a held yes."""
    offers = (await queue.trip("t"))["offers"]
    return "".join(each["driver_id"].upper() if each["accepted"] else each["driver_id"] for each in offers)


@pytest.mark.parametrize(
    ("earnings", "rules", "offers"),
    [
        (30.0, {}, 1),
        (29.0, {}, 2),
        (10.0, {}, 3),
        (2.0, {}, 3),
        (30.0, {"overlap_margin": 1}, 2),
        (10.0, {"overlap_margin": 9, "patience": 5}, 5),
        (10.0, {"overlap": False}, 1),
    ],
)
async def test_a_request_asks_the_bins_up_to_the_expected_one(store, earnings, rules, offers):
    queue = await store.queue("abcdefgh", **PLANNED | rules)
    trip, _ = await queue.request("loop", earnings=earnings)
    assert [offer["attempt"] for offer in trip["offers"]] == list(range(1, offers + 1))
    assert (trip["offer"], (await queue.snapshot()).open_offers) == (trip["offers"][0], offers)


async def test_the_first_offers_yes_wins_at_once_and_costs_the_others_nothing(store):
    queue, a, b, _ = await asked(store)
    await queue.offered(trip_id="next"), await queue.offered(trip_id="waiting")
    assert (await queue.accept(a))["status"] == "matched"
    assert [each["reason"] for each in await queue.log("offer_withdrawn")] == ["taken_ahead"] * 2
    assert (await queue.trip("t"))["attempts"] == 1
    assert (await queue.driver("b"))["offer"]["trip_id"] == "waiting"
    with refused("offer_withdrawn"):
        await queue.accept(b)


async def test_a_later_yes_is_held_until_the_earlier_offers_end(store):
    queue, a, b, c = await asked(store)
    held = await queue.accept(c)
    assert (held["status"], held["offer"]["accepted"], await queue.accept(c)) == ("offered", True, held)
    with refused("offer_accepted"):
        await queue.decline(c)
    await queue.decline(b)
    assert await holders(queue) == "aC"
    await queue.decline(a)
    assert (await queue.accept(c))["status"] == "matched"
    types = [event["type"] for event in await queue.log(driver_id="c")]
    assert types == ["driver_joined", "offer_made", "offer_held", "offer_accepted"]


async def test_a_held_yes_loses_to_an_earlier_one(store):
    queue, _, b, c = await asked(store)
    await queue.accept(c), await queue.accept(b)
    assert (await holders(queue), await queue.standing("c")) == ("aB", ("waiting", 3, None))
    assert (await queue.snapshot()).overlap() == {"held": 2, "yeses_lost": 1, "unanswered_lost": 0}


async def test_a_held_yes_outlasts_its_deadline_an_absence_and_a_pause(store):
    queue, _, b, _ = await asked(store)
    await queue.accept(b)
    await queue.heartbeat("b", present=False)
    await queue.set_paused(True)
    await queue.wait(15)
    assert ((await queue.trip("t"))["driver_id"], await queue.line()) == ("b", list("acd"))


@pytest.mark.parametrize("way_out", ["leave", "rejoin", "remove", "grace"])
async def test_the_search_goes_on_from_a_held_yes_that_leaves(store, way_out):
    queue, _, b, _ = await asked(store, grace_seconds=1.0)
    await queue.accept(b)
    if way_out == "grace":
        await queue.heartbeat("b", present=False)
        await queue.wait(1)
    else:
        await getattr(queue, way_out)("b", *["a reason"] * (way_out == "remove"))
    assert (await queue.log(driver_id="b"))[-2]["type"] == "offer_withdrawn"
    assert [offer["attempt"] for offer in (await queue.trip("t"))["offers"]] == [1, 3]


async def test_a_cancel_withdraws_every_offer(store):
    queue, _, _, c = await asked(store)
    await queue.accept(c)
    await queue.cancel("t")
    assert {each["status"] for each in (await queue.drivers(9))[0]} == {"waiting"}
    assert (await queue.snapshot()).open_offers == 0


async def test_only_the_end_of_the_latest_offer_makes_another(store):
    queue, a, _, c = await asked(store)
    await queue.decline(a)
    assert await holders(queue) == "bc"
    await queue.decline(c)
    assert await holders(queue) == "bd"


async def test_a_trip_with_an_open_offer_neither_waits_nor_gives_up(store):
    queue, a, b, c = await asked(store, patience=3, max_wait_seconds=1.0)
    await queue.decline(c), await queue.decline(b)
    await queue.wait(14)
    assert (await holders(queue), (await queue.snapshot()).waiting_trips) == ("a", 0)
    await queue.decline(a)
    assert (await queue.trip("t"))["reason"] == "out_of_patience"


async def test_a_withdrawn_offer_is_no_miss_and_comes_again_under_a_new_id(store):
    queue, a, b, _ = await asked(store, missed_offer_limit=1)
    await queue.accept(a)
    again = (await queue.release("t"))["offer"]
    assert (again["attempt"], again["offer_id"] != b, await holders(queue)) == (2, True, "c")
    assert await queue.standing("b") == ("waiting", 1, None)


async def test_turning_overlap_off_keeps_open_offers_and_the_newer_format(store):
    queue, a, b, _ = await asked(store)
    await queue.configure(mechanism="strict_fifo")
    await queue.accept(b), await queue.decline(a)
    assert (await queue.trip("t"))["driver_id"] == "b"
    assert (await queue.live.maintenance.stored()).format == 2


async def test_a_queue_without_overlap_is_stored_as_the_first_release_reads_it(store):
    stored = await (await store.queue()).live.maintenance.stored()
    assert (stored.format, b"overlap" in stored.config) == (1, False)


async def test_an_audit_can_start_among_overlapping_offers(store):
    queue, a, _, c = await asked(store)
    await queue.accept(c)
    await queue.configure(**ONE_EACH, log_length=40)
    await queue.wait(0)
    await queue.decline(a)
    await queue.wait(15)
    events = await queue.log()
    start = [event["type"] for event in events].index("checkpoint")
    assert [offer.get("accepted") for offer in events[start]["trips"][0]["offers"]] == [None, None, True]
    assert audit(events[start:]).violations == []


ANSWERS = st.sampled_from(["accept", "accept", "decline", "decline", "decline", "ignore", "floor"])


async def winners(client, seed, answers, turns, earnings, rules):
    """The trip's driver, then its driver after a release. `turns` decides who answers first."""
    store = Store(client, seed)
    queue = await store.queue(**PLANNED | rules, missed_offer_limit=0)
    for driver_id, answer in enumerate(answers):
        await queue.join(str(driver_id), floor=99.0 if answer == "floor" else None)
    await queue.offered(earnings, trip_id="t")
    found = []
    while len(found) < 2:
        trip = await queue.trip("t")
        due = [each for each in trip["offers"] if not each["accepted"]]
        due = [each for each in due if answers[int(each["driver_id"])] != "ignore"]
        if due:
            offer = turns.choice(due)
            await getattr(queue, answers[int(offer["driver_id"])])(offer["offer_id"])
        elif trip["status"] == "searching":
            await queue.wait(15 if trip["offers"] else 300)
        else:
            found.append((trip["driver_id"], trip["attempts"]))
            if trip["driver_id"]:
                await queue.release("t")
    assert await queue.violations() == []
    await store.catalog.delete(queue.name, force=True)
    return found


def test_overlap_gives_a_trip_the_same_driver_also_after_a_release(store_url):
    @settings(max_examples=60)
    @given(
        seed=st.integers(0, 1000),
        answers=st.lists(ANSWERS, min_size=3, max_size=12),
        turns=st.randoms(use_true_random=False),
        earnings=st.sampled_from([5.0, 10.0, 20.0, 30.0]),
        margin=st.integers(0, 4),
        patience=st.sampled_from([4, 12]),
    )
    def check(seed, answers, turns, earnings, margin, patience):
        overlapped, in_turn = (
            runner.run(winners(client, seed, answers, turns, earnings, {"patience": patience, **rules}))
            for rules in ({"overlap_margin": margin}, {"overlap": False})
        )
        assert overlapped == in_turn

    with asyncio.Runner() as runner:
        client = Client(Address.parse(store_url))
        try:
            check()
        finally:
            runner.run(client.close())
