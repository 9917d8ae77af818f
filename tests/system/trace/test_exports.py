"""Ranges of times, grouped durations, dates in parts and cancelled rows."""

import pytest

from rfifo.errors import UserError

DAY = "2024-03-13"


def said(trace):
    return " ".join(trace.summary.notes + trace.summary.warnings)


def span(trace):
    return [f"{at:%d %H:%M}" for at in (trace.summary.first_at, trace.summary.last_at)]


def table(header, *rows):
    return f"{header};fare\n" + "".join(f"{row};40\n" for row in rows)


@pytest.mark.parametrize(
    "ranges",
    [
        ("08:00-09:00", "23:00-00:00"),
        ("08:00-08:35", "23:00-23:20"),
        ("08:00 - 09:00", "23:00 – 24:00"),
        ("08:00:00-09:00:00", "23.00-23.30"),
        ("8:00-1:00 PM", "11:00-11:30 PM"),
        ("8am to 9am", "11:00 PM - 12:00 AM"),
    ],
)
def test_a_range_is_read_as_its_start(read, ranges):
    for header, gap in (("time", " "), ("Date;Time Slot", ";")):
        trace = read(table(header, *(DAY + gap + each for each in ranges)))
        assert span(trace) == ["13 08:00", "13 23:00"]
        assert "for a range" in said(trace)


@pytest.mark.parametrize("cell", [f"{DAY} 08:00 - {DAY} 09:00", f"{DAY}T08:00/{DAY}T09:00"])
def test_a_range_may_repeat_its_date(read, cell):
    assert span(read(table("time", cell)))[0] == "13 08:00"


@pytest.mark.parametrize(
    ("clocks", "expected", "is_noted"),
    [
        ((" 08:00:00-09:00", " 09:00:00-10:00"), ["13 17:00", "13 19:00"], False),
        (("T08:00-09:00", "T09:00+01:00"), ["13 08:00", "13 17:00"], False),
        ((" 8:00 AM -09:00", " 9:00:00 AM -09:00"), ["13 17:00", "13 18:00"], False),
        ((" 08:00-06:00", " 17:00-05:00"), ["13 14:00", "13 22:00"], True),
        ((" 04:00-06:00", " 05:00-06:00"), ["13 10:00", "13 11:00"], True),
    ],
)
def test_an_offset_is_no_range(read, clocks, expected, is_noted):
    trace = read(table("time", *(DAY + each for each in clocks)))
    assert (span(trace), "offset from UTC" in said(trace)) == (expected, is_noted)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time", "2024.03.13. 20:15"),
        ("time", "2024. 03. 13. 20:15:00"),
        ("time", "13.03.2024. 20.15"),
        ("time", "2024. 3. 13. 오후 8:15"),
        ("Date;Time", "2024.03.13.;20:15"),
        ("Datum;Time", "13.03.24;20:15"),
        ("Year;Month;Day;Hour;Minute", "2024;3;13;20;15"),
        ("Day;Month;Year;Time", "13;03;2024;8:15 PM"),
    ],
)
def test_dates_with_dots_or_in_parts(read, header, row):
    assert f"{read(table(header, row)).summary.first_at:%F %R}" == f"{DAY} 20:15"


@pytest.mark.parametrize(
    ("cells", "options", "minutes", "is_noted"),
    [
        (("2,100 s", "900 s"), {}, [35, 15], True),
        (("2.100 sec",), {}, [35], True),
        (("1,250 h",), {}, [75], True),
        (("35.500 min",), {}, [35.5], True),
        (("2 100 s", "1,260,000 ms"), {}, [35, 21], False),
        (("2,100 min", "30,5 min"), {}, [2.1, 30.5], False),
        (("2,100 min", "30.5 min"), {}, [2100, 30.5], False),
        (("2,100 s",), {"decimal": "comma"}, [0.035], False),
    ],
)
def test_the_column_decides_a_mark_in_a_duration(read, cells, options, minutes, is_noted):
    trace = read(table("time;duration", *(f"{DAY} 08:15;{cell}" for cell in cells)), **options)
    assert [trip.duration_minutes for trip in trace.trips] == minutes
    assert ("took the mark" in said(trace)) == is_noted


@pytest.mark.parametrize(
    ("name", "done", "cancelled"),
    [
        ("Status", "completed", "rider_canceled"),
        ("Trip or Order Status", "COMPLETED", "No-show"),
        ("state", "finished", "Storniert"),
        ("is_cancelled", "false", "true"),
    ],
)
def test_cancelled_rows_get_a_warning_and_go_only_when_asked(read, name, done, cancelled):
    content = table(f"time;{name}", f"{DAY} 08:15;{done}", f"{DAY} 08:20;{cancelled}", f"{DAY} 08:30;")
    summary = read(content).summary
    assert (summary.trips, "status" in summary.columns) == (3, False)
    assert any("marks 1 of" in each and f"--column status={name!r}" in each for each in summary.warnings)
    asked = read(content, columns={"status": name})
    assert (asked.summary.trips, asked.summary.skipped) == (2, {"cancelled": 1})
    assert "cancelled" not in said(asked)


def test_only_statuses_that_may_matter_are_mentioned(read):
    assert "'Status' has values such as '1', '4'" in said(read(table("time;Status", f"{DAY};1", f"{DAY};4")))
    assert "State" not in said(read(table("time;State", f"{DAY};IL", f"{DAY};IN")))
    assert "Status" not in said(read(table("time;Status", f"{DAY};done") + f"{DAY};cancelled;0\n"))
    with pytest.raises(UserError, match="marks every trip as cancelled"):
        read(table("time;Status", f"{DAY};cancelled"), columns={"status": "Status"})


def test_the_trips_own_start_and_the_metered_fare_are_known(read):
    header = "requested_at,trip_started_at,trip_ended_at,flag_fall,metered_fare"
    (trip,) = read(f"{header}\n{DAY} 08:00,{DAY} 08:10,{DAY} 08:30,3.25,40\n").trips
    assert (trip.duration_minutes, trip.earnings) == (20, 40)
