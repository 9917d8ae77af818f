"""Calls that meet, each through a different replica."""

import asyncio
import time
from functools import partial

import pytest

from tests.long.failures.callers import OFFER_ENDS, at_once
from tests.support.service import refusal
from tests.support.waiting import until

ROUNDS = range(10)


def test_a_lone_driver_holds_one_offer_and_wins_one_of_two_trips(on_both_replicas):
    for _ in ROUNDS:
        here, there = on_both_replicas()
        here.join("ana")
        trips = at_once(here.request, there.request)

        [offer] = [trip["offer"] for trip in trips if trip["offer"]]
        assert there.driver("ana")["offer"]["offer_id"] == offer["offer_id"]
        there.answer(offer, "accept")
        ends = {here.trip(trip["trip_id"])["status"]: trip["trip_id"] for trip in trips}
        assert ends.keys() == {"matched", "searching"}
        assert ends["matched"] == offer["trip_id"]
        assert len(here.events("offer_made")) == 1


def test_a_late_accept_loses_to_the_next_driver(on_both_replicas):
    here, there = on_both_replicas(mechanism="strict_fifo", offer_seconds=0.05)
    here.join("ana")
    stale = here.request()["offer"]
    here.put(mechanism="strict_fifo", offer_seconds=60)
    until(lambda: here.events("offer_expired"))
    fresh = here.join("ben")["offer"]

    late, in_time = at_once(
        partial(here.post, f"/offers/{stale['offer_id']}/accept"),
        partial(there.post, f"/offers/{fresh['offer_id']}/accept"),
    )
    assert refusal(late) == (409, "offer_expired")
    assert in_time.json()["status"] == "matched"
    assert here.trip(stale["trip_id"])["driver_id"] == "ben"
    assert here.line() == ["ana"]


@pytest.mark.parametrize(("answer", "outcome"), [("accept", "accepted"), ("decline", "declined")])
def test_an_answer_at_the_deadline_has_one_outcome_counted_once(on_both_replicas, service, answer, outcome):
    here, there = on_both_replicas(patience=1, offer_seconds=0.2, missed_offer_limit=0)
    here.join(*(f"d{number}" for number in range(20)))

    def answer_after(seconds):
        offer = here.request()["offer"]
        time.sleep(seconds)
        return offer["offer_id"], there.post(f"/offers/{offer['offer_id']}/{answer}")

    replies = dict(at_once(*(partial(answer_after, 0.12 + step * 0.005) for step in range(20))))
    until(lambda: here.get("/stats").json()["open_offers"] == 0)

    assert all(reply.is_success or refusal(reply) == (409, "offer_expired") for reply in replies.values())
    told = {offer_id: outcome if reply.is_success else "expired" for offer_id, reply in replies.items()}
    logged = [(event["offer_id"], event["type"].removeprefix("offer_")) for event in here.events(*OFFER_ENDS)]
    assert sorted(logged) == sorted(told.items())
    for end in (outcome, "expired"):
        assert service.metric("rfifo_offers_total", queue=here.name, outcome=end) == [*told.values()].count(
            end
        )


@pytest.mark.parametrize(("late_ms", "end"), [(-1, "offer_accepted"), (0, "offer_expired")])
@pytest.mark.parametrize("order", [1, -1], ids=["answer first", "sweep first"])
async def test_the_clock_decides_between_an_answer_and_a_sweep(store, late_ms, end, order):
    queue = await store.queue(["ana"], offer_seconds=15)
    offer = await queue.offered()
    store.now += 15_000 + late_ms
    calls = [queue.accept(offer["offer_id"]), queue.live.maintenance.sweep()]
    await asyncio.gather(*calls[::order], return_exceptions=True)

    assert [event["type"] for event in await queue.log(*OFFER_ENDS)] == [end]


@pytest.mark.parametrize("first", ["accept", "cancel", "either"])
def test_a_cancel_that_meets_an_accept_leaves_the_driver_their_place(on_both_replicas, first):
    here, there = on_both_replicas(mechanism="strict_fifo")
    here.join("ana", "ben")
    for _ in ROUNDS:
        # Cancels give one place back only three times, so each round has a new one.
        here.post("/drivers/ana/rejoin"), here.post("/drivers/ben/rejoin")
        offer = here.request()["offer"]
        accept = partial(here.post, f"/offers/{offer['offer_id']}/accept")
        cancel = partial(there.post, f"/trips/{offer['trip_id']}/cancel")
        if first == "either":
            accepted, cancelled = at_once(accept, cancel)
        elif first == "accept":
            accepted, cancelled = accept(), cancel()
        else:
            cancelled, accepted = cancel(), accept()

        assert cancelled.json()["status"] == here.trip(offer["trip_id"])["status"] == "cancelled"
        assert accepted.is_success == (cancelled.json()["driver_id"] == "ana")
        assert accepted.is_success or refusal(accepted) == (409, "offer_withdrawn")
        ana = there.driver("ana")
        assert (ana["status"], ana["position"], ana["trip_id"]) == ("waiting", 1, None)


def test_a_trip_sent_to_two_replicas_is_one_trip(on_both_replicas):
    replicas = on_both_replicas()
    for number in ROUNDS:
        trip = {"trip_id": f"t{number}", "destination": "loop", "earnings": 30}
        replies = at_once(*(partial(queue.post, "/trips", **trip) for queue in replicas))
        assert sorted(reply.status_code for reply in replies) == [200, 201]
    assert len(replicas[0].events("trip_requested")) == len(ROUNDS)


def test_a_join_sent_to_two_replicas_keeps_the_earlier_place(on_both_replicas):
    here, there = replicas = on_both_replicas()
    for number in ROUNDS:
        replies = at_once(*(partial(queue.post, f"/drivers/d{number}/join") for queue in replicas))
        assert sorted(reply.status_code for reply in replies) == [200, 201]
        assert [reply.json()["position"] for reply in replies] == [number + 1] * 2
    assert there.join("d0")["position"] == 1
    assert here.line() == [f"d{number}" for number in ROUNDS]


def test_a_release_that_a_cancel_beat_is_not_taken_for_a_repeat_of_an_earlier_one(on_both_replicas):
    here, there = on_both_replicas()
    here.join("ana", "ben")
    here.answer(here.request(trip_id="trip")["offer"], "accept")
    assert [queue.post("/trips/trip/release").status_code for queue in (here, there)] == [200, 200]
    here.answer(here.trip("trip")["offer"], "accept")
    there.post("/trips/trip/cancel")

    assert refusal(here.post("/trips/trip/release")) == (409, "trip_not_matched")
