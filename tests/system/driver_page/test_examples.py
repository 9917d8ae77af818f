"""The example apps keep the manual's rules. test_manual.py takes them through a trip."""

import sys

from tests.support.programs import ROOT, Program
from tests.support.samples.lots import OHARE, polygon
from tests.support.waiting import until

INSIDE = {"latitude": 41.995, "longitude": -87.885}


def example(service, queue, log, name, *arguments, **variables):
    command = [sys.executable, ROOT / "examples" / f"{name}_app.py", *arguments]
    return Program(command, log, QUEUE_URL=service.url + queue.path, no_proxy="*", **variables)


def test_the_driver_sends_its_position_as_often_as_the_queue_asks(service, tmp_path):
    queue = service.new_queue(lot=polygon(OHARE), away_after_seconds=1.0)
    queue.join("d", **INSIDE)
    with example(service, queue, tmp_path / "log", "driver", "d", LATITUDE=41.9, LONGITUDE=-87.885) as app:
        until(lambda: "Away: outside_lot" in app.log, 10)
    assert app.log.startswith("Still in line, at place 1\n")


def test_the_driver_leaves_a_released_trip_to_its_new_driver(service, tmp_path):
    queue = service.new_queue(mechanism="strict_fifo")
    queue.join("d", "other")
    queue.answer(queue.request(trip_id="t")["offer"], "accept")
    queue.join("d")
    queue.answer(queue.post("/trips/t/release", driver_id="d").json()["offer"], "accept")
    with example(service, queue, tmp_path / "log", "driver", "d") as app:
        until(lambda: app.log.endswith("\n"))
    assert "Matched" not in app.log
    assert queue.trip("t")["started_at"] is None


def test_the_rider_finds_its_trip_after_a_restart(service, tmp_path):
    queue = service.new_queue()
    queue.join("d")
    queue.answer(queue.request(trip_id="t #1")["offer"], "accept")
    with example(service, queue, tmp_path / "log", "rider", "loop", "t #1") as app:
        assert app.process.wait(60) == 0
    assert app.log == "Matched: d\n"


def test_the_example_driver_waits_on_after_losing_a_held_yes(service, tmp_path):
    queue = service.new_queue(bins=[[1, 1], [2, 2], [3, 3]], overlap=True, offer_seconds=600)
    queue.join("a")
    with example(service, queue, tmp_path / "log", "driver", "b") as app:
        until(lambda: "Joined" in app.log)
        first, _ = queue.request()["offers"]
        until(lambda: "held" in app.log)
        queue.answer(first, "accept")
        until(lambda: "place is kept" in app.log)
        assert queue.driver("b")["auto_floor"]
        queue.request(trip_id="next")
        until(lambda: "Matched: next" in app.log)
