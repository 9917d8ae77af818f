"""What the simulator and the load tester get from a trace."""

import subprocess
import sys
from itertools import pairwise

import pytest

from rfifo.config.fields import MAX_DESTINATIONS
from rfifo.trace import ReadOptions, read_trace
from rfifo.traffic.trips import TripRecord

# Fifty trips in each of two quarter hours, the later ones first.
ROUNDED = "time,destination,earnings,minutes\n" + "".join(
    f"2024-03-14 16:{minute},{minute},{n + 1},5\n" for minute in (30, 15) for n in range(50)
)


def test_rounded_times_are_spread_over_their_interval_alike_each_time(read):
    trips = read(ROUNDED).trips
    gaps = [later.at_seconds - earlier.at_seconds for earlier, later in pairwise(trips)]
    assert [trip.destination for trip in trips] == ["15"] * 50 + ["30"] * 50
    assert trips[0].at_seconds == 0
    assert 1600 < trips[-1].at_seconds < 1800
    assert 0 < min(gaps) < max(gaps) < 200
    assert read(ROUNDED).trips == trips


def test_exact_times_stay_as_they_are(read):
    trips = read(ROUNDED.replace("16:30", "16:30:07")).trips
    assert [trip.at_seconds for trip in trips] == [0] * 50 + [907] * 50


def test_a_limit_gives_the_first_trips_and_the_whole_summary(save):
    file = save(ROUNDED)
    whole, limited = (read_trace(file, ReadOptions(), limit=limit) for limit in (None, 60))
    assert limited.trips == whole.trips[:60]
    assert limited.summary == whole.summary


def queue_of(folder, trips):
    rows = [
        f"{1_700_000_007 + round(at)},{name},{earnings},{minutes}" for at, name, earnings, minutes in trips
    ]
    (folder / "trips.csv").write_text("\n".join(["time,destination,earnings,minutes", *rows]))
    return read_trace(folder / "trips.csv").queue


def test_a_queue_has_each_destinations_rate_and_means(tmp_path):
    trips = [TripRecord(0, "Loop", 40, 30), TripRecord(61, "Pier", 9, 5), TripRecord(600, "Loop", 50, 40)]
    queue = queue_of(tmp_path, trips)
    assert [tuple(entry.model_dump().values()) for entry in queue.destinations] == [
        ("Loop", 0.2, 45, 35, 0),
        ("Pier", 0.1, 9, 5, 0),
    ]
    assert queue.drivers_per_minute == 0.25


def test_destinations_beyond_a_queues_limit_become_one(tmp_path):
    count = MAX_DESTINATIONS + 500
    queue = queue_of(tmp_path, [TripRecord(n * 600 / (count - 1), f"zone {n}", 20, 5) for n in range(count)])
    assert len(queue.destinations) == MAX_DESTINATIONS
    assert queue.destination_by_name["other"].earnings == 20
    assert sum(entry.trips_per_minute for entry in queue.destinations) == pytest.approx(count / 10)


def test_the_trip_record_needs_no_extra():
    code = "import sys; sys.modules['duckdb'] = None; import rfifo.traffic.trips, rfifo.cli.commands.trace"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
