"""The tools that play traffic follow a destination's continuation value."""

from rfifo.config.live.plan import configured_plan
from rfifo.config.queue import QueueConfig
from rfifo.demo.visitor import trip_for
from rfifo.load.scaling import sped_up
from rfifo.simulation import Scenario
from rfifo.traffic.drawn import with_traffic
from rfifo.traffic.trips import TripRecord

FAR = {"name": "far", "trips_per_minute": 1, "earnings": 60}
LOOP = {"name": "loop", "trips_per_minute": 1, "earnings": 40}
RULES = QueueConfig(destinations=[FAR | {"continuation_value": -30}, LOOP])


def test_a_trace_is_played_with_the_queue_files_values():
    config = with_traffic(RULES, QueueConfig(destinations=[FAR, LOOP]), driver_rate=2.0)
    trace = [TripRecord(0, "far", 70, 0), TripRecord(60, "loop", 45, 0)]
    assert Scenario(config, minutes=10, trace=trace).economy.worths.tolist() == [45, 40]


def test_a_faster_clock_keeps_it():
    assert [worth for worth, _ in sped_up(RULES, 10).demand] == [30, 40]


def test_the_demo_aims_a_trip_by_it():
    assert trip_for("me", ["me"], RULES, configured_plan(RULES).bins).destination == "loop"
