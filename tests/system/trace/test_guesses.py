"""Names, times, durations and amounts as people write them. Each guess is said, and so is each oddity."""

import re

import pytest

from rfifo.errors import UserError

AT = "2024-03-13 08:15"


def said(trace):
    return " ".join(trace.summary.notes + trace.summary.warnings)


def starts(trace):
    return [f"{at:%Y-%m-%d %H:%M}" for at in (trace.summary.first_at, trace.summary.last_at)]


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("Trip Time (min)", "36"),
        ("rideDurationSec", "2160"),
        ("Duration [h]", "0.6"),
        ("duration_ms", "2160000"),
        ("Travel time in minutes", "36"),
        ("Time (mins)", "36"),
        ("Time", "36"),
        ("Trip Time", "36"),
        ("Duration (hh:mm)", "0:36"),
        ("Duration (mm:ss)", "36:00"),
        ("duration", "0.025"),
    ],
)
def test_a_durations_unit_comes_from_its_name_or_its_size(read, name, cell):
    trace = read(f"pickup_time,fare,Wait Time (min),{name}\n{AT},40,3,{cell}\n")
    assert (trace.trips[0].duration_minutes, starts(trace)[0]) == (36, AT)
    assert name in trace.summary.columns.values()


@pytest.mark.parametrize("header", ["pickup_time,fare,Wait,On board", "pickup_time,fare,Time,On board"])
def test_the_advice_to_name_a_duration_works_whatever_its_unit(read, header):
    content = f"{header}\n{AT},40,3,2160\n"
    (field,) = re.findall(r"duration\b[^.]*\. If [^.]*--column (\w+)=NAME", said(read(content)))
    assert read(content, columns={field: "On board"}).trips[0].duration_minutes == 36


def test_spellings_of_one_duration(read):
    spellings = [
        *("1h 20m", "1 hr 20 min", "1 hour and 20 minutes", "1h20", "1 Std. 20 Min.", "1時間20分", "80 MIN"),
        *("1:20:00", "80:00", "0 days 01:20:00", "PT1H20M", "PT4800S", "4800 SEC", "79m60s", "80'", "80"),
    ]
    trace = read("time,fare,minutes\n" + "".join(f"{AT},40,{each}\n" for each in spellings))
    assert {trip.duration_minutes for trip in trace.trips} == {80}
    assert "had no duration" not in said(trace)


@pytest.mark.parametrize(
    ("cell", "columns", "minutes"),
    [
        ("35:30", {}, 35.5),
        ("1:20", {}, 80),
        ("3:30", {"seconds": "duration"}, 3.5),
        ("4:30", {"hours": "duration"}, 270),
    ],
)
def test_a_clock_of_two_parts(read, cell, columns, minutes):
    trace = read(f"time,fare,duration\n{AT},40,{cell}\n", columns=columns)
    assert trace.trips[0].duration_minutes == minutes
    assert ("read a duration such as" in said(trace)) == (not columns)


@pytest.mark.parametrize("name", ["Begin Trip Time", "picked_up_at", "Departure Time (UTC)"])
def test_a_trip_starts_at_its_pickup_not_its_request(read, name):
    trace = read(f"Request Time,{name},Dropoff Time,Fare\n2024-03-13 08:00,{AT},2024-03-13 08:35,40\n")
    assert trace.trips[0].duration_minutes == 20


@pytest.mark.parametrize(
    ("names", "cells", "earnings", "remark"),
    [
        ("base_fare,total_fare", "2.5,32.5", 32.5, "looks like a flag fall"),
        ("Base Fare ($),Total", "3,41", 41, "looks like a flag fall"),
        ("base_fare,total", "30,36", 30, "For the total"),
        ("fare,total", "3,41", 3, "less than half of 'total'"),
        ("Price (per km),Amount", "2,41", 41, "may include tips"),
        ("fare_cents,x", "4150,1", 41.5, "to be in cents"),
    ],
)
def test_earnings_are_the_whole_fare(read, names, cells, earnings, remark):
    trace = read(f"time,{names}\n{AT},{cells}\n")
    assert trace.trips[0].earnings == earnings
    assert remark in said(trace)


@pytest.mark.parametrize(
    ("names", "first", "last"),
    [
        ("Date;Time", "13.03.2024;08.15", "14.03.2024;17.40"),
        ("Date;Time", "13/03/2024;8h15", "14/03/2024;17h40"),
        ("Date;Time", "20240313;815", "20240314;1740"),
        ("Date;Time", "45364;0.34375", "45365;0.7361111"),
        ("Date;Time", "2024-03-13 00:00:00;08:15:00", "2024-03-14 00:00:00;17:40:00"),
        (
            "Date;Time",
            "3/13/2024 12:00:00 AM;1899-12-30 08:15:00",
            "3/14/2024 12:00:00 AM;1899-12-30 17:40:00",
        ),
        ("Date;Abholzeit", "2024-03-13;8:15 AM", "2024-03-14;5.40 pm"),
        ("Trip Date;Trip Time", "2024-03-13;08:15", "2024-03-14;17:40"),
        ("Day;Time", "2024-03-13;08:15", "2024-03-14;17:40"),
        ("Date;Time", f"{AT};35", "2024-03-14 17:40;50"),
        ("time", "24-03-13 08:15", "24-03-14 17:40"),
        ("time", "24/03/13 08:15", "24/03/14 17:40"),
        ("time", "13-03-24 08:15", "14-03-24 17:40"),
        ("time", "08:15 13/03/2024", "17:40 14/03/2024"),
    ],
)
def test_no_date_or_time_of_day_is_lost(read, names, first, last):
    assert starts(read(f"{names};Fare\n{first};40\n{last};90\n")) == [AT, "2024-03-14 17:40"]


def test_more_spellings_of_one_moment(read):
    spellings = [
        *("13.03.2024 08.15", "13.03.2024 um 8.15 Uhr", "2024-03-13 08h15", "2024年3月13日 8時15分"),
        *("March 13th, 2024 8:15am", "Wed Mar 13 08:15:00 2024", "Wed Mar 13 09:15:00 +0100 2024"),
        *("13/Mar/2024:09:15:00 +0100", "Wed Mar 13 2024 09:15:00 GMT+0100 (CET)", "13MAR2024:08:15:00"),
        *("2024-03-13 03:15:00 -0500 CDT", "2024-03-13 03:15 CDT", "/Date(1710317700000)/", "202403130815"),
        *("20240313T081500Z", "13 March 2024 - 08:15"),
    ]
    trace = read("time;fare\n" + "".join(f"{each};40\n" for each in spellings))
    assert (trace.summary.trips, starts(trace)) == (len(spellings), [AT, AT]), said(trace)


def test_currencies(read):
    spellings = [
        "Rs. 450",
        "RM450",
        "R 450",
        "Rp450",
        "450 lei",
        "450 Ft",
        "450 TL",
        "450円",
        "₹450/-",
        "450,- kr",
    ]
    trace = read("time;fare\n" + "".join(f"{AT};{each}\n" for each in [*spellings, "450 km", "450k"]))
    assert [trip.earnings for trip in trace.trips] == [450] * len(spellings)
    assert "different currency signs" in said(trace)


@pytest.mark.parametrize(
    ("cells", "earnings", "remark"),
    [
        (["1.250 kr", "850 kr"], [1250, 850], "--decimal point"),
        (["Rp 150.000", "Rp 85.000"], [150_000, 85_000], "--decimal point"),
        (["¥1,250", "¥2,850"], [1250, 2850], "--decimal comma"),
        (["1.250", "850"], [1250, 850], "--decimal point"),
        (["1.250.000", "850.000"], [1_250_000, 850_000], ""),
        (["KWD 3.250", "KWD 4.500"], [3.25, 4.5], "--decimal comma"),
        (["12.500", "40.000"], [12.5, 40], "--decimal comma"),
    ],
)
def test_three_digits_after_a_mark(read, cells, earnings, remark):
    trace = read("time\tfare\n" + "".join(f"{AT}\t{each}\n" for each in cells))
    assert [trip.earnings for trip in trace.trips] == earnings
    assert remark in said(trace)


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        (["17,40,30", "95,50,40"], "1970-01-01"),
        (["45364,40,30", "45365,50,40"], "starts at midnight"),
        ([f"{AT},40,0.58"], "34.8 seconds"),
        ([f"{AT},40,1440"], "24 hours"),
        ([f"{AT},250,30", f"{AT},250,70"], "flag fall"),
        ([f"{AT},40,30", "2021-01-05 10:00,50,40"], "spread over 3.2 years"),
    ],
)
def test_an_implausible_result_is_never_silent(read, rows, warning):
    (given,) = read("\n".join(["time,fare,minutes", *rows])).summary.warnings
    assert warning in given


def test_a_wild_row_moves_no_mean_and_a_far_trip_is_not_wild(read):
    rows = ["Loop,40,30"] * 12 + ["Loop,7400,30", "Loop,40,1400", "Pier,9000,25", "Madison,450,250"]
    trace = read("time,destination,fare,minutes\n" + "".join(f"{AT},{row}\n" for row in rows))
    means = {each.name: (each.earnings, each.duration_minutes) for each in trace.queue.destinations}
    assert means == {"Loop": (40, 30), "Pier": (40, 25), "Madison": (450, 250)}
    assert "row 15 earns 9,000.00" in said(trace)
    assert "row 14 lasts 1,400 minutes" in said(trace)


def test_an_ordinary_trip_is_not_wild_among_hops_between_terminals(read):
    rows = ["Loop,45,35"] * 30 + ["Airport,5,2"] * 11 + ["Airport,70,10", "Airport,45,65", "Airport,8,150"]
    trace = read("time,destination,fare,minutes\n" + "".join(f"{AT},{row}\n" for row in rows))
    airport = trace.queue.destinations[1]
    assert (airport.earnings, airport.duration_minutes) == (round(178 / 14, 2), round(247 / 14, 2))
    assert "out of line" not in said(trace)


def test_two_hours_are_not_wild_among_short_trips(read):
    rows = ["8,7"] * 10 + ["9,120", "8,900"]
    trace = read("time,fare,minutes\n" + "".join(f"{AT},{row}\n" for row in rows))
    assert trace.queue.destinations[0].duration_minutes == round((11 * 7 + 120) / 12, 2)


def test_a_clock_with_no_date_is_refused(read):
    with pytest.raises(UserError, match="--column time=NAME"):
        read("time,fare\n08:15,40\n")
