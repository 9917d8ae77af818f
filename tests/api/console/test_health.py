"""Whether a queue is well, what a restore would do, and each event's product."""

from dataclasses import replace

import pytest

from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.snapshot import Snapshot
from rfifo.service.health import findings
from tests.support.service import refusal

QUIET = Snapshot(
    now=10**9,
    length=20,
    away=0,
    waiting_trips=0,
    open_offers=0,
    overdue_ms=0,
    paused=False,
    downtime_ms=0,
    plan={},
    planned_at=10**9,
    plan_failed=False,
    counters={},
    sizes={"standard": [20, 0]},
    longest_waits_ms={"standard": 0},
)
ONE_WAITS = {"waiting_trips": 1, "sizes": {"standard": [20, 1]}}


def details(queue):
    health = queue.get("/health").json()
    assert health["well"] == (not health["findings"])
    return [f"{each['severity']}: {each['detail']}" for each in health["findings"]]


def test_waiting_riders_are_named_by_product_and_a_pause_explains_them(service):
    queue = service.new_queue(products={"wav": {}})
    queue.join("a")
    assert details(queue) == []

    queue.request(product="wav")
    assert details(queue) == ["critical: 1 rider is waiting for wav, and no driver in line serves it."]
    waits = {
        name: own["longest_wait_seconds"] for name, own in queue.get("/stats").json()["products"].items()
    }
    assert waits["wav"] > waits["standard"] == 0

    queue.post("/pause")
    assert details(queue) == ["critical: It is paused, so no offers are made. 1 rider is waiting."]


@pytest.mark.parametrize(
    ("figures", "codes"),
    [
        (ONE_WAITS, []),
        (ONE_WAITS | {"longest_waits_ms": {"standard": 31_000}}, ["trips_waiting"]),
        (ONE_WAITS | {"away": 20}, ["no_drivers", "drivers_away"]),
        ({"away": 10}, []),
        ({"counters": {"trips:matched": 100, "trips:unfulfilled": 20}}, []),
        (
            {"counters": {"trips:matched": 20, "trips:unfulfilled": 5, "abandoned_trips": 5}},
            ["trips_unserved"],
        ),
        ({"counters": {"trips:unfulfilled": 3}}, ["trips_unserved"]),
        ({"counters": {"match:120": 9, "match:inf": 1}}, []),
        ({"counters": {"match:120": 8, "match:inf": 2}}, ["matches_slow"]),
        ({"overdue_ms": 6000}, ["overdue"]),
        ({"length": 10_000}, ["line_full"]),
        ({"plan_failed": True}, ["plan_stale"]),
        ({"planned_at": 0}, ["plan_stale"]),
    ],
)
def test_each_fault_is_found_and_chance_is_not(figures, codes):
    assert {each["code"] for each in findings(QueueConfig(), replace(QUIET, **figures))} == {*codes}


def test_the_preview_of_a_restore_is_what_the_restore_then_does(service):
    queue = service.new_queue(products={"xl": {}})
    queue.join("a", "b")
    queue.join("x", "y", products=["xl"])
    assert queue.get("/drivers/b/restore").json() == {"position": 2, "changes": False}

    queue.post("/drivers/a/remove", reason="Wrong")
    queue.join("a")
    queue.post("/drivers/y/leave")
    for driver_id, place in (("a", 1), ("y", 2)):
        assert queue.get(f"/drivers/{driver_id}/restore").json() == {"position": place, "changes": True}
        assert queue.post(f"/drivers/{driver_id}/restore", reason="Right").json()["position"] == place

    queue.post("/drivers/b/leave")
    service.new_queue(airport=queue.name).join("b")
    assert refusal(queue.get("/drivers/b/restore")) == (409, "in_another_queue")


def test_every_event_of_a_trip_names_its_product(service):
    queue = service.new_queue(products={"xl": {}}, patience=3)
    queue.request(trip_id="xl", product="xl")
    queue.join("choosy", products=["xl"], min_net_earnings=99)
    queue.join("a", products=["xl"])
    queue.answer(queue.trip("xl")["offer"], "accept")
    queue.post("/trips/xl/cancel")
    queue.post("/drivers/a/leave")
    queue.request(trip_id="xl-again", product="xl")
    queue.request(trip_id="plain")

    events = [event for event in queue.events() if "trip_id" in event]
    assert {"trip_waiting", "offer_declined", "offer_accepted", "trip_cancelled"} < {
        e["type"] for e in events
    }
    products = {(event["trip_id"], event.get("product")) for event in events}
    assert products == {("xl", "xl"), ("xl-again", "xl"), ("plain", None)}
