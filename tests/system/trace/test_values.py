"""Times, amounts and names, and the rows that have none worth keeping."""

from datetime import UTC, datetime

import pytest

from rfifo.errors import UserError


def table(*rows):
    return "\n".join(["time,destination,earnings,minutes", *rows, ""])


def test_spellings_of_one_moment(read):
    spellings = [
        "2024-03-14T16:15:20Z",
        "2024-03-14 16:15:20.000000000 UTC",
        "2024-03-14T11:15:20-05:00",
        "2024-03-14 17:15:20 +0100",
        "2024/03/14 4:15:20 p.m.",
        "14/03/2024 16:15:20",
        "14-Mar-24 16:15:20",
        "Thursday, March 14, 2024 at 4:15:20\u202fPM",
        "2024 Mar 14 04:15:20 PM",
        "20240314161520",
        "1710432920",
        "1710432920000",
    ]
    summary = read(table(*(f'"{time}",Loop,10,5' for time in spellings))).summary
    assert summary.trips == len(spellings)
    assert summary.first_at == summary.last_at == datetime(2024, 3, 14, 16, 15, 20, tzinfo=UTC)


def test_a_spreadsheets_day_numbers(read):
    assert read(table("45365.75,Loop,10,5")).summary.first_at == datetime(2024, 3, 14, 18, tzinfo=UTC)


def test_an_ambiguous_date_needs_the_flag(read):
    content = table("01/02/2024 10:00,Loop,10,5")
    with pytest.raises(UserError, match=r"row 1: '01/02/2024 10:00'.*--date-order"):
        read(content)
    assert read(content, date_order="dmy").summary.first_at.month == 2
    assert read(content, date_order="mdy").summary.first_at.month == 1


def test_one_clear_date_settles_the_others(read):
    trace = read(table("01/02/2024 10:00,Loop,10,5", "13/02/2024 10:00,Loop,10,5"))
    assert trace.summary.first_at == datetime(2024, 2, 1, 10, tzinfo=UTC)


def test_dates_in_both_orders_are_refused(read):
    with pytest.raises(UserError, match=r"row 1: .* day first, but .* row 2 has the month first"):
        read(table("13/02/2024 10:00,Loop,10,5", "02/14/2024 10:00,Loop,10,5"))


def test_spellings_of_one_amount(read):
    spellings = ["1234.5", " $1,234.50 ", "US$ 1234.50", "1 234,50 €", "CHF 1'234.50", "1.2345E+03"]
    trace = read(table(*(f'2024-03-14 16:15,Loop,"{amount}",5' for amount in spellings)))
    assert [trip.earnings for trip in trace.trips] == [1234.5] * len(spellings)


def test_an_ambiguous_amount_needs_the_flag(read):
    content = table('2024-03-14 16:15,Loop,"1,860",5')
    with pytest.raises(UserError, match=r"'1,860'.*--decimal"):
        read(content)
    assert read(content, decimal="point").trips[0].earnings == 1860
    assert read(content, decimal="comma").trips[0].earnings == 1.86


def test_a_destination_is_one_whatever_its_case_or_spacing(read):
    names = ["THE LOOP", "The Loop", " the  loop ", "The Loop"]
    trace = read(table(*(f"2024-03-14 16:15,{name},10,5" for name in names)))
    assert [trip.destination for trip in trace.trips] == ["The Loop"] * 4


def test_a_numbered_zone_is_one_however_a_spreadsheet_shows_it(read):
    trace = read(table(*(f'2024-03-14 16:15,"{name}",10,5' for name in ("20001.0", "20,001", "20 001"))))
    assert [trip.destination for trip in trace.trips] == ["20001"] * 3


def test_trips_with_no_destination_or_duration_are_kept(read):
    rows = ["Loop,10,30 min", "Loop,10,", "Loop,10,0", "Pier,10,10", "Pier,10,10", ",10,", "NA,10,-4"]
    trace = read(table(*(f"2024-03-14 16:15,{row}" for row in rows)))
    assert [(trip.destination, trip.duration_minutes) for trip in trace.trips] == (
        [("Loop", 30)] * 3 + [("Pier", 10)] * 2 + [("unknown", 10)] * 2
    )


def test_every_skipped_row_is_counted_by_reason(read):
    good = [f"2024-03-14 16:{n // 60:02}:{n % 60:02},Loop,10,5" for n in range(200)]
    unpaid = [f"2024-03-14 16:15,Loop,{amount},5" for amount in ("", "0", "-$5", "NaN", "inf", "#REF!")]
    others = [
        "Total,,2000,1000",
        "2024-02-30 10:00,Loop,10,5",
        "2024-03-14 16:15,Loop,2e9,5",
        "2009-01-01 00:03,Loop,10,5",
        "2024-03-14 16:15,Evanston, IL,10,5",
    ]
    summary = read(table(*good, *unpaid, *others)).summary
    assert (summary.rows, summary.trips) == (211, 200)
    assert summary.skipped == {
        "no_earnings": 6,
        "no_time": 2,
        "earnings_too_high": 1,
        "stray_time": 1,
        "malformed": 1,
    }


def test_json_lines_that_are_not_records_are_counted(read):
    summary = read('{"time": "2024-03-14 16:15", "earnings": 5}\n[1]\nhalf a line\n{"time": ').summary
    assert (summary.rows, summary.trips, summary.skipped) == (4, 1, {"malformed": 3})


def test_json_lines_may_be_pasted_with_a_fence_or_a_comment(read):
    summary = read('// May\n```json\n{"time": "2024-03-14 16:15", "earnings": 5}\n```\n').summary
    assert (summary.trips, summary.skipped) == (1, {"malformed": 3})


def test_a_file_with_no_trip_shows_a_cell_and_the_flag(read):
    with pytest.raises(UserError, match=r"row 1: 'time' holds 'soon'.*--column time=NAME"):
        read(table("soon,Loop,10,5"))


@pytest.mark.parametrize(
    ("clocks", "in_utc", "remark"),
    [
        (["01:50:00 CDT", "01:10:00 CST"], ["06:50", "07:10"], "CST may mean several zones"),
        (["1:50 AM PDT", "1:10 am (PST)"], ["08:50", "09:10"], None),
        (["02:50 CEST", "02:10 CET"], ["00:50", "01:10"], None),
        (["09:00 EST", "08:00 PDT"], ["14:00", "15:00"], None),
        (["01:50 IST", "01:10 GMT"], ["00:50", "01:10"], None),
        (["08:00 IST", "09:00 IST"], ["02:30", "03:30"], "read as in Asia/Kolkata"),
        (["08:00:00 -06:00 CST", "08:00:00 -0700 MST"], ["14:00", "15:00"], None),
        (["08:00 ET", "09:00 ET"], ["08:00", "09:00"], "ET gives no known offset"),
    ],
)
def test_a_zones_letters_give_its_offset(read, clocks, in_utc, remark):
    summary = read(table(*(f"2024-11-03 {clock},Loop,10,5" for clock in clocks))).summary
    assert [f"{at:%R}" for at in (summary.first_at, summary.last_at)] == in_utc
    assert remark in " ".join(summary.notes) if remark else not summary.notes


def test_a_trip_across_a_change_of_the_clocks_has_its_true_length(read):
    trace = read("time,end,fare\nSun Nov 03 01:50:00 EDT 2024,Sun Nov 03 01:20:00 EST 2024,40\n")
    assert trace.trips[0].duration_minutes == 30


@pytest.mark.parametrize(
    "row",
    [
        "２０２４／０３／１４ １６：１５,７６,￥４１．５,３０分",
        "٢٠٢٤-٠٣-١٤ ١٦:١٥,٧٦,٤١٫٥,٣٠",
        "२०२४-०३-१४ १६:१५,७६,₹४१.५,३०",
        "2024-03-14 16:15,76,4.150E+01,3.000E+01",
    ],
)
def test_other_ways_to_write_digits(read, row):
    trace = read(table(row))
    assert (f"{trace.summary.first_at:%F %R}", trace.trips) == ("2024-03-14 16:15", [(0, "76", 41.5, 30)])


@pytest.mark.parametrize("form", ["POINT ({1} {0})", "{0}, {1}", "({0}° N; {1}° E)"])
def test_coordinates_are_grouped(read, form):
    places = [form.format(*at) for at in ((37.7661, -122.416), (37.7689, -122.4101), (37.781, -122.404))]
    trace = read(table(*(f'2024-03-14 16:15,"{place}",{10 + n},5' for n, place in enumerate(places))))
    names = [each.name for each in trace.queue.destinations]
    assert names == [form.format(37.76, -122.41), form.format(37.78, "-122.40")]
    assert "grouped in squares" in " ".join(trace.summary.notes)


def test_a_destination_for_each_trip_gets_a_note(read):
    trace = read(table(*(f"2024-03-14 16:15,{n} Hill Road,10,5" for n in range(60))))
    assert "a destination of its own" in " ".join(trace.summary.notes)
