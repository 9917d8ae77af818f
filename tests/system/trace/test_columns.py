"""The publishers' column names, with made-up rows."""

import pytest

from rfifo.errors import UserError

# Each holds a half-hour trip from zone 76 to zone 8 that earns 41.50, and one from elsewhere.
PUBLISHED = {
    "chicago portal": """\
Trip ID,Trip Start Timestamp,Trip Seconds,Pickup Community Area,Dropoff Community Area,Fare,Tips,Trip Total
a,03/01/2022 04:15:00 PM,"1,800",76,8,$41.50,$9.00,$50.50
b,03/01/2022 04:30:00 PM,600,8,76,$10.00,$0.00,$10.00
""",
    "chicago api": """\
{"trip_start_timestamp":"2022-03-01T16:30:00.000","fare":"10"}
{"trip_start_timestamp":"2022-03-01T16:15:00.000","trip_seconds":"1800","pickup_community_area":"76",\
"dropoff_community_area":"8","fare":"41.5","trip_total":"50.5"}
""",
    "chicago bigquery": """\
pickup_community_area,fare,trip_start_hour,trip_start_timestamp,trip_seconds,dropoff_community_area,tips
76.0,41.5,16,1646151300,1800,8.0,9
,10,16,1646152200,600,,0
""",
    "nyc yellow": """\
tpep_pickup_datetime,tpep_dropoff_datetime,PULocationID,DOLocationID,fare_amount,total_amount
2022-03-01 16:15:00,2022-03-01 16:45:00,76,8,41.5,50.5
2022-03-01 16:30:00,2022-03-01 16:40:00,176,76,10,10
""",
    "nyc green": """\
lpep_pickup_datetime,Lpep_dropoff_datetime,PULocationID,DOLocationID,Fare_amount,Total_amount
2022-03-01 16:15:00,2022-03-01 16:45:00,76,8,41.5,50.5
2022-03-01 16:30:00,2022-03-01 16:40:00,7,76,10,10
""",
    "nyc high volume": """\
"request_datetime","pickup_datetime","PULocationID","DOLocationID","trip_time","base_passenger_fare","driver_pay"
"2022-03-01 16:10:00","2022-03-01 16:15:00",76,8,1800,60,41.5
"2022-03-01 16:20:00","2022-03-01 16:30:00",NA,NA,600,12,10
""",
    "near spellings": """\
Pick-up Time,Pickup Zone,Destinaton,Fare ($),Duration (min)
2022-03-01 16:15,76,8,41.5,30
2022-03-01 16:30,8,76,10,10
""",
}


@pytest.mark.parametrize("publisher", PUBLISHED)
def test_published_columns_need_no_flag(read, publisher):
    trace = read(PUBLISHED[publisher], pickup="76")
    assert trace.trips == [(0, "8", 41.5, 30)]
    assert trace.summary.skipped == {"other_pickup": 1}
    assert trace.summary.first_at.isoformat() == "2022-03-01T16:15:00+00:00"


def test_pickup_may_be_a_tract_beside_an_area(read):
    content = """trip_start_timestamp,pickup_community_area,pickup_census_tract,fare
2022-03-01 16:15:00,76,17031000001.0,41.5
2022-03-01 16:15:00,76,,30
"""
    assert [trip.earnings for trip in read(content, pickup="17031000001").trips] == [41.5]


def test_an_unknown_pickup_is_told_the_files_zones(read):
    with pytest.raises(UserError, match=r"no trip starts in 'ORD'.*such as 76, 8"):
        read(PUBLISHED["chicago portal"], pickup="ORD")


def test_a_date_column_joins_both_clock_times(read):
    trace = read("Date,Start time,End time,Fare\n2024-03-14,11:50 PM,12:10 AM,12\n")
    assert trace.summary.first_at.isoformat() == "2024-03-14T23:50:00+00:00"
    assert trace.trips[0].duration_minutes == 20


def test_other_columns_are_listed_and_can_be_mapped(read):
    content = "Wann,Wohin,Lohn,Dauer\n2024-03-14 16:15,Mitte,20,90\n"
    with pytest.raises(UserError, match=r"Give --column earnings=NAME.*'Wann', 'Wohin'"):
        read(content)
    columns = {"time": "wann", "destination": "Wohin", "earnings": "Lohn", "seconds": "Dauer"}
    assert read(content, columns=columns).trips == [(0, "Mitte", 20, 1.5)]


@pytest.mark.parametrize(
    ("header", "columns", "message"),
    [
        ("time,fare,FARE", {}, "both look like earnings"),
        ("time,fare,x", {"earnings": "pay"}, "no column 'pay'"),
        ("time,fare,x", {"tip": "x"}, "no field 'tip'"),
        ("time,fare,x", {"minutes": "x", "seconds": "x"}, "duration twice"),
    ],
)
def test_unclear_columns_are_refused(read, header, columns, message):
    with pytest.raises(UserError, match=message):
        read(f"{header}\n2024-03-14 16:15,20,30\n", columns=columns)
