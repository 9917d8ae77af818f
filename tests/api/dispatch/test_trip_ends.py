"""Completions, pickup zones and the reasons of cancels, as callers with tokens see them."""

import json

import pytest

from tests.support.service import bearer, refusal

LOOP = [{"name": "loop", "trips_per_minute": 1, "earnings": 30}]
RULES = {"mechanism": "strict_fifo", "offer_seconds": 600, "destinations": LOOP, "products": {"xl": {}}}
DRIVER, RIDER, PLATFORM = bearer("driver", "a"), bearer("rider", "r"), bearer("platform", "p")


@pytest.fixture
def queue(guarded):
    """Driver a has trip t."""
    queue = guarded.new_queue(**RULES, complete_trips=True)
    queue.join("a")
    queue.answer(queue.request(trip_id="t", rider_id="r")["offer"], "accept")
    return queue


def test_the_driver_completes_and_the_platform_then_gives_the_earnings(guarded, queue):
    def complete(caller, **body):
        return queue.post("/trips/t/complete", caller, **body)

    assert refusal(complete(DRIVER)) == (409, "trip_not_started")
    queue.post("/trips/t/start", DRIVER)
    strangers = (RIDER, bearer("driver", "b"), bearer("viewer", "v"))
    for reply in (
        *map(complete, strangers),
        complete(DRIVER, earnings=99),
        complete(PLATFORM, driver_id="b"),
    ):
        assert refusal(reply) == (403, "forbidden")
    for body in ({"earnings": -1}, {"earnings": "9"}, {"fare": 9}):
        assert refusal(complete(PLATFORM, **body)) == (422, "invalid_request")

    trip = complete(DRIVER).json()
    assert trip["completed_at"] and trip["matched_at"] and trip["requested_at"]
    assert complete(PLATFORM, earnings=41.5).json() == trip | {"earnings": 41.5}
    assert refusal(complete(PLATFORM, earnings=42)) == (409, "earnings_conflict")
    assert refusal(queue.post("/trips/t/cancel", RIDER)) == (409, "trip_ended")
    metrics = guarded.http.get("/metrics").text
    assert f'rfifo_completed_trips_total{{queue="{queue.name}"}} 1.0' in metrics
    assert f'rfifo_product_completed_trips_total{{product="standard",queue="{queue.name}"}} 1.0' in metrics


def test_it_is_off_until_asked_for(queue):
    queue.put(**RULES)
    assert refusal(queue.post("/trips/t/complete", PLATFORM)) == (409, "completion_off")


def test_a_completed_trips_stream_ends(guarded, queue):
    trip = queue.post("/trips/t/complete", PLATFORM).json()
    path = f"{queue.path}/trips/t/events"
    assert guarded.http.get(path, headers=RIDER).text.endswith("id: ended\n\n")
    assert guarded.http.get(path, headers=RIDER | {"Last-Event-ID": "ended"}).status_code == 204
    assert trip["status"] == "matched"


def test_a_restore_does_not_warn_of_a_completed_trip(queue):
    queue.post("/trips/t/complete", PLATFORM)
    assert queue.post("/drivers/a/restore", reason="A short trip").json()["warnings"] == []


def test_a_pickup_zone_reaches_the_driver_and_the_log_and_is_part_of_the_request(queue):
    queue.join("a")
    request = {"destination": "loop", "trip_id": "u", "pickup_zone": 'Terminal "2" <é>'}
    trip = queue.post("/trips", RIDER, **request).json()
    shown = (trip, queue.driver("a")["offer"], *queue.events("trip_requested", "offer_made", trip_id="u"))
    assert [each["pickup_zone"] for each in shown] == [request["pickup_zone"]] * 4
    assert queue.post("/trips", RIDER, **request).status_code == 200
    for zone, answer in [("T3", "trip_conflict"), (None, "trip_conflict"), ("", "invalid_request")]:
        assert refusal(queue.post("/trips", RIDER, **request | {"pickup_zone": zone}))[1] == answer


@pytest.mark.parametrize("started", [False, True])
def test_an_operators_cancel_keeps_its_first_reason_and_tells_of_the_start(queue, started):
    if started:
        queue.post("/trips/t/start", DRIVER)
    for reason in ("Road closed", "Another"):
        trip = queue.post("/trips/t/cancel", bearer("operator", "olga"), reason=reason).json()
        assert trip["cancel_reason"] == "Road closed"
    [event] = queue.events("trip_cancelled")
    assert (event["by"], event["reason"], event["started"]) == ("olga", "Road closed", started)


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("not JSON", None),
        ('{"reason": 7, "code": 1}', None),
        (json.dumps({"reason": "a\nb" * 99}), "a b" * 66 + "a "),
    ],
)
def test_no_body_stops_a_cancel(guarded, queue, body, reason):
    trip = guarded.http.post(f"{queue.path}/trips/t/cancel", content=body, headers=RIDER).json()
    assert (trip["status"], trip["cancel_reason"]) == ("cancelled", reason)
