"""Overlapping offers and automatic floors, as apps see them."""

import pytest

from tests.support.service import bearer, refusal

# With pinned bins, every trip is offered in all of them at once.
OVERLAP = {"bins": [[1, 1], [2, 2], [3, 3]], "overlap": True, "offer_seconds": 600}
TWO_BINS = {
    "live": False,
    "drivers_per_minute": 2,
    "destinations": [
        {"name": "far", "trips_per_minute": 1, "earnings": 75},
        {"name": "near", "trips_per_minute": 1, "earnings": 25},
    ],
}


def three_offers(service):
    queue = service.new_queue(**OVERLAP)
    queue.join(*"abc")
    return queue, queue.request(trip_id="t", rider_id="r")["offers"]


def test_a_held_yes_gets_202_until_it_wins(service):
    queue, (first, second, third) = three_offers(service)
    accept, key = f"/offers/{second['offer_id']}/accept", {"Idempotency-Key": "yes"}
    held = queue.post(accept, key)
    assert (held.status_code, held.json()["status"], held.json()["offer"]["accepted"]) == (
        202,
        "offered",
        True,
    )
    assert queue.post(accept).status_code == 202
    assert refusal(queue.post(f"/offers/{second['offer_id']}/decline")) == (409, "offer_accepted")
    assert refusal(queue.post(f"/offers/{third['offer_id']}/accept")) == (409, "offer_withdrawn")

    queue.answer(first, "decline")
    won, repeat = queue.post(accept), queue.post(accept, key)
    assert (won.status_code, won.json()["status"], won.json()["trip_id"]) == (200, "matched", "t")
    assert (repeat.status_code, repeat.json()) == (202, held.json())
    assert len(queue.events("offer_held")) == 1


def test_riders_and_drivers_see_none_of_a_trips_offers(guarded):
    queue, offers = three_offers(guarded)
    shown = queue.get("/trips/t", bearer("platform", "backend")).json()
    assert ([offer["driver_id"] for offer in shown["offers"]], shown["offer"]["attempt"]) == (list("abc"), 1)
    with queue.stream("/trips/t", bearer("rider", "r")) as stream:
        hidden = [next(stream), queue.get("/trips/t", bearer("rider", "r")).json()]
    queue.answer(offers[0], "accept")
    hidden.append(queue.post("/trips/t/release", bearer("driver", "a")).json())
    assert queue.trip("t")["offers"]
    assert [(trip["offer"], trip["offers"]) for trip in hidden] == [(None, [])] * 3


def test_streams_show_a_yes_being_held_and_then_taken_ahead(service):
    queue, (first, second, _) = three_offers(service)
    with queue.stream("/drivers/b") as b, queue.stream("/drivers/c") as c, queue.stream("/trips/t") as trip:
        assert (next(b)["offer"]["accepted"], next(c)["status"], len(next(trip)["offers"])) == (
            False,
            "offered",
            3,
        )
        queue.answer(second, "accept")
        assert (next(b)["offer"]["accepted"], next(c)["status"]) == (True, "waiting")
        assert [offer["accepted"] for offer in next(trip)["offers"]] == [False, True]
        queue.answer(first, "accept")
        loser = next(b)
        assert (loser["status"], loser["position"], next(trip)["driver_id"]) == ("waiting", 1, "a")


def test_metrics_count_open_held_and_lost_offers(service):
    queue, (first, second, _) = three_offers(service)
    assert service.metric("rfifo_open_offers", queue=queue.name) == 3
    queue.answer(second, "accept"), queue.answer(first, "accept")
    assert queue.get("/stats").json()["overlap"] == {"held": 1, "yeses_lost": 1, "unanswered_lost": 1}
    assert service.metric("rfifo_open_offers", queue=queue.name) == 0
    assert service.metric("rfifo_held_offers_total", queue=queue.name) == 1
    for answer in ("yes", "none"):
        assert service.metric("rfifo_offers_taken_ahead_total", queue=queue.name, answer=answer) == 1


def test_an_automatic_floor_declines_until_it_is_turned_off(service):
    queue = service.new_queue(**TWO_BINS)
    driver = queue.join("a", auto_floor=True)
    assert (driver["auto_floor"], driver["suggested_min_net_earnings"]) == (True, 74)
    assert queue.post("/drivers/a/heartbeat").json()["auto_floor"] is True
    queue.join("b")
    assert queue.request(destination="near", earnings=25)["offer"]["driver_id"] == "b"
    assert [event["min_net_earnings"] for event in queue.events("offer_declined")] == [74]

    driver = queue.post("/drivers/a/heartbeat", auto_floor=False).json()
    assert (driver["auto_floor"], driver["suggested_min_net_earnings"]) == (False, 74)
    assert queue.request(destination="near", earnings=25)["offer"]["driver_id"] == "a"
    refused = queue.post("/drivers/a/heartbeat", auto_floor="yes")
    assert (refusal(refused), "auto_floor" in refused.text) == ((422, "invalid_request"), True)


@pytest.mark.parametrize(
    "rules",
    [
        {"overlap": "yes"},
        {"overlap_margin": -1},
        {"overlap_margin": 1.5},
        {"overlap_margin": 1001},
        {"mechanism": "strict_fifo", "overlap": True},
        {"mechanism": "random", "overlap_margin": 1},
    ],
)
def test_a_bad_value_of_an_overlap_key_is_refused_by_name(service, rules):
    queue = service.queue("never-made")
    reply = queue.put(**rules)
    assert (refusal(reply), list(rules)[-1] in reply.text) == ((422, "invalid_request"), True)
    assert queue.get().status_code == 404
