"""Columns and cells that look like one thing and are another."""

import pytest


def starts(trace):
    return [f"{at:%d %H:%M}" for at in (trace.summary.first_at, trace.summary.last_at)]


@pytest.mark.parametrize(
    ("first", "last", "expected"),
    [
        ("0005", "0020", ["13 00:05", "13 00:20"]),
        ("001500", "002000", ["13 00:15", "13 00:20"]),
        ("1", "24", ["13 01:00", "14 00:00"]),
        ("100", "2400", ["13 01:00", "14 00:00"]),
    ],
)
def test_a_numeric_clock_near_midnight(read, first, last, expected):
    assert starts(read(f"date,time,fare\n2024-03-13,{first},40\n2024-03-13,{last},50\n")) == expected


def test_a_number_that_is_no_time_of_day_is_skipped(read):
    trace = read("date,time,fare\n" + "".join(f"2024-03-13,{at},40\n" for at in (81500, 174000, 999999)))
    assert (starts(trace), trace.summary.skipped) == (["13 08:15", "13 17:40"], {"no_time": 1})


@pytest.mark.parametrize("names", ["hour,minute", "Pickup Hour,Pickup Minute", "hr,min"])
def test_an_hour_and_a_minute_in_two_columns(read, names):
    trace = read(f"date,{names},fare\n2024-03-13,8,5,40\n2024-03-14,17,40,50\n")
    assert starts(trace) == ["13 08:05", "14 17:40"]
    assert {trip.duration_minutes for trip in trace.trips} == {0}


def test_the_parts_of_a_clock_are_no_duration(read):
    trace = read("time,hour,minute,second,end,fare\n2024-03-13 08:15:03,8,15,3,2024-03-13 08:45:03,40\n")
    assert trace.trips[0].duration_minutes == 30


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("pickup,dropoff", "2024-03-13 08:15,2024-03-13 08:45"),
        ("From,To", "13/03/2024 8:15 AM,13/03/2024 8:45 AM"),
        ("time,dropoff", "2024-03-13T08:15:00Z,2024-03-13T08:45:00Z"),
        ("date,pickup,dropoff", "2024-03-13,08:15,08:45"),
    ],
)
def test_a_pickup_or_dropoff_that_holds_times_is_no_place(read, names, cells):
    trace = read(f"{names},dropoff_address,fare\n{cells},1 Route 66,40\n")
    assert (starts(trace)[0], trace.trips) == ("13 08:15", [(0, "1 Route 66", 40, 30)])
    assert "holds times" in " ".join(trace.summary.notes)


@pytest.mark.parametrize("name", ["Trip Length (m)", "trip_m", "Journey [m]"])
def test_metres_are_no_minutes(read, name):
    trace = read(f"time,fare,{name},Duration (m)\n2024-03-13 08:15,40,2500,30\n")
    assert trace.trips[0].duration_minutes == 30


def test_a_duration_over_the_limit_gives_way_to_the_end(read):
    rows = ["08:15,2024-03-13 08:35,40,99999", "09:00,2024-03-13 09:30,40,30"]
    trace = read("time,end,fare,minutes\n" + "".join(f"2024-03-13 {row}\n" for row in rows))
    assert [trip.duration_minutes for trip in trace.trips] == [20, 30]
