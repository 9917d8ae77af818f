"""Positions, and changes of lot, under a running service."""

import pytest

from tests.support.samples.lots import BOW_TIE, FLAT, NEXT_DOOR, OHARE, SWAPPED, polygon, wkt
from tests.support.service import refusal
from tests.support.waiting import until


def beyond_edge(meters, accuracy=None):
    return {"latitude": 42 + meters / 111_073, "longitude": -87.885, "accuracy_meters": accuracy}


def test_the_margin_serves_only_a_driver_in_line(service):
    queue = service.new_queue(lot=wkt(OHARE), away_after_seconds=60)
    assert refusal(queue.post("/drivers/a/join", **beyond_edge(3))) == (409, "outside_lot")
    queue.join("a", **beyond_edge(-4, accuracy=65))
    assert queue.join("a", **beyond_edge(24))["position"] == 1
    strays = [beyond_edge(3), beyond_edge(24), beyond_edge(200, 300), {"latitude": 0, "longitude": 0}]
    for position in strays * 3:
        assert queue.post("/drivers/a/heartbeat", **position).json()["status"] == "waiting"
    until(lambda: queue.post("/drivers/a/heartbeat", **beyond_edge(26)).json()["status"] == "away")


@pytest.mark.parametrize(
    ("position", "status", "words"),
    [
        (beyond_edge(-500, 400), 201, "waiting"),
        (beyond_edge(-500, 2000), 422, "accuracy_meters: too vague"),
        (beyond_edge(60, 50), 422, "accuracy_meters: too vague"),
        (beyond_edge(9000, 2000), 409, "outside_lot"),
        (beyond_edge(-500, -1), 422, "accuracy_meters"),
        ({"latitude": 0, "longitude": 0}, 422, "0, 0"),
    ],
)
def test_a_join_needs_a_position_that_tells(service, position, status, words):
    reply = service.new_queue(lot=polygon(OHARE)).post("/drivers/a/join", **position)
    assert (reply.status_code, words in reply.text) == (status, True)


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"lot": polygon(BOW_TIE)}, "crosses itself"),
        ({"lot": wkt(FLAT)}, "has no area"),
        ({"lot": polygon(OHARE[:-1])}, "lot.coordinates[0]: a ring must end"),
        ({"lot": 3}, "lot: give a GeoJSON"),
        ({"lot_file": "lot.kml"}, "lot_file: only a queue's own table in a queue file"),
    ],
)
def test_a_put_refuses_a_bad_lot(service, rules, words):
    queue = service.new_queue()
    assert words in queue.put(**rules).json()["detail"]
    assert queue.get().json()["rules"]["lot"] is None


def test_a_far_move_under_drivers_must_be_forced(service):
    queue = service.new_queue(lot=polygon(SWAPPED))
    assert queue.put(lot=polygon(OHARE)).status_code == 200
    queue.join("a", **beyond_edge(-50))
    assert queue.put(lot=polygon(NEXT_DOOR)).status_code == 200
    assert refusal(queue.put(lot=polygon(SWAPPED))) == (409, "lot_moved")
    assert queue.get().json()["rules"]["lot"] == polygon(NEXT_DOOR)
    forced = service.http.put(f"{queue.path}?force=true", json={"lot": polygon(SWAPPED)})
    assert "latitude first" in forced.json()["warnings"][0]
