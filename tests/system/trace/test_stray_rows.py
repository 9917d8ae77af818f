"""Rows that are no trip of their own: repeats, and those whose time is a placeholder."""

import pytest

from tests.system.trace.test_guesses import said, starts

TRIPS = [f"2024-05-14 08:{3 * n:02}:07,Loop,{30 + n}" for n in range(10)]


def table(header, rows):
    return "\n".join([header, *rows])


@pytest.mark.parametrize("name", ["trip_id", "Trip ID", "Trip UUID", "unique_key", "Order No.", "id"])
def test_exports_that_overlap_give_each_trip_once(read, name):
    rows = [f"T{n},{row}" for n, row in enumerate(TRIPS)]
    trace = read(table(f"{name},time,destination,fare", rows[:8] + rows[4:] + rows[7:8]))
    assert [trip.earnings for trip in trace.trips] == list(range(30, 40))
    assert trace.summary.skipped == {"duplicate": 5}
    assert f"5 of the rows repeat a trip with its {name!r}" in said(trace)


def test_a_repeat_may_be_spelt_another_way_and_its_id_may_be_named(read):
    rows = ["7,2024-05-14 08:00,Loop,30", "7,5/14/2024 8:00 AM,LOOP,$30.00"]
    assert read(table("Beleg,time,destination,fare", rows), columns={"id": "Beleg"}).summary.trips == 1


@pytest.mark.parametrize(
    ("header", "rows", "is_noted"),
    [
        ("x", [f"1,{TRIPS[0]}", f"2,{TRIPS[0]}"], True),
        ("id", [f"1,{TRIPS[0]}", f"1,{TRIPS[1]}"], True),
        ("id", [f"NA,{TRIPS[0]}", f"NA,{TRIPS[0]}"], True),
        ("id", [f"1,{TRIPS[0]}", f"2,{TRIPS[0]}"], False),
    ],
    ids=["no id", "an id used again", "no value", "two ids"],
)
def test_rows_that_may_be_real_are_kept(read, header, rows, is_noted):
    trace = read(table(f"{header},time,destination,fare", rows))
    assert (trace.summary.trips, "may be real" in said(trace)) == (2, is_noted)


@pytest.mark.parametrize(
    ("placeholder", "count"),
    [
        ("1970-01-01 00:00:00 +0000 UTC", 2),
        ("1970-01-01 01:00:00", 30),
        ("0", 1),
        ("1980-01-06 00:00:12", 1),
        ("2000-01-01 00:00:00", 3),
        ("2099-12-31 23:59:59", 1),
        ("1900-01-01 00:00:00", 1),
    ],
)
def test_a_placeholder_is_no_time(read, placeholder, count):
    trace = read(table("time,destination,fare", TRIPS + [f"{placeholder},,5"] * count))
    assert starts(trace) == ["2024-05-14 08:00", "2024-05-14 08:27"]
    assert sum(trace.summary.skipped.values()) == count
    assert trace.queue.destinations[0].trips_per_minute == pytest.approx(10 / 27, rel=1e-5)


def test_a_real_trip_may_start_with_the_year(read):
    assert read("time,fare\n2024-01-01 00:00,30\n2024-01-01 00:15,40\n").summary.trips == 2
