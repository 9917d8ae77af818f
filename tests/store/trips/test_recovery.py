"""A queue that has come back from a backup does not act on what it remembers."""

import pytest

from rfifo.audit.auditor import audit
from rfifo.config.live.recovery import recover
from tests.support.store import refused

OVERLAP = {"overlap": True, "overlap_margin": 1, "bins": [[1, 1], [2, 2]]}


def listed(recovery):
    return [(trip.trip_id, trip.was, trip.driver_id) for trip in recovery.trips]


@pytest.mark.parametrize("age_seconds", [1, 60, 86_400])
async def test_neither_an_old_offer_nor_a_held_yes_makes_a_match(store, age_seconds):
    queue = await store.queue("ab", **OVERLAP)
    first, second = (await queue.request("loop", earnings=30.0, trip_id="t"))[0]["offers"]
    await queue.accept(second["offer_id"])
    last_seq = (await queue.log())[-1]["seq"]

    store.now += age_seconds * 1000
    assert listed(await recover(queue.live)) == [("t", "searching", None)]
    with refused("offer_withdrawn"):
        await queue.accept(first["offer_id"])
    await queue.wait(600)

    (mark,) = await queue.log("backup_restored")
    assert (mark["last_seq"], mark["seconds"], mark["trip_ids"]) == (last_seq, age_seconds, ["t"])
    assert (len(await queue.log("offer_made")), await queue.log("offer_accepted")) == (2, [])
    assert await queue.line() == list("ab")
    findings = audit(await queue.log())
    assert (findings.violations, findings.restores) == ([], [mark["seq"]])


async def test_it_lists_the_trips_that_could_be_offered_again_and_may_be_repeated(store):
    queue = await store.queue("abcd", mechanism="strict_fifo", patience=1)
    for trip_id in ("started", "matched"):
        await queue.accept((await queue.offered(trip_id=trip_id))["offer_id"])
    await queue.start("started")
    await queue.offered(trip_id="cancelled"), await queue.cancel("cancelled")
    await queue.offered(trip_id="last-offer")

    first, events = await recover(queue.live), await queue.log()
    assert listed(first) == [("last-offer", "searching", None), ("matched", "matched", "b")]
    store.now += 5000
    assert (await recover(queue.live), await queue.log()) == (first, events)

    await queue.set_paused(False)
    assert listed(await recover(queue.live)) == [("matched", "matched", "b")]
    assert (await queue.snapshot()).paused


async def test_a_rider_who_still_waits_is_served_after_the_resume(store):
    queue = await store.queue("ab", mechanism="strict_fifo")
    await queue.offered(trip_id="t")
    await queue.set_paused(True, reason="Snow")
    await recover(queue.live)
    assert (await queue.log("queue_paused"))[-1]["replaced_reason"] == "Snow"
    await queue.set_paused(False)
    assert (await queue.trip("t"))["offer"]["driver_id"] == "b"

    events = await queue.log()
    assert audit(events).violations == []
    next(event for event in events if event["type"] == "backup_restored").pop("trip_ids")
    assert [found.type for found in audit(events).violations] == ["backup_restored"]
