"""Columns that are found by a word of their name and by their cells."""

import pytest

from rfifo.errors import UserError
from tests.system.trace.test_guesses import AT, said, starts

LATER = "2024-03-13 08:45"


@pytest.mark.parametrize(
    ("names", "cells", "taken"),
    [
        ("fare_type,meter_fare_amount,tip,total_fare_amount", "meter_fare,40,5,50.5", "meter_fare_amount"),
        ("TIPAMOUNT,TAXIFARE", "5,40", "TAXIFARE"),
        ("rider_fare_charged,driver_net_payout", "55,40", "driver_net_payout"),
        ("estimated_fare,fare_per_km,Fare Paid", "38,2,40", "Fare Paid"),
        ("fuel_cost,Trip Cost", "6,40", "Trip Cost"),
        ("night_fare,total", "3,40", "total"),
        ("x,agreed_price_cents", "1,4000", "agreed_price_cents"),
        ("x,Erning", "1,40", "Erning"),
    ],
)
def test_earnings(read, names, cells, taken):
    trace = read(f"time,{names}\n{AT},{cells}\n")
    assert trace.trips[0].earnings == 40
    assert f"took {taken!r} for earnings" in said(trace)


def test_a_fee_or_a_tip_is_never_taken_for_earnings(read):
    with pytest.raises(UserError, match="--column earnings=NAME"):
        read(f"time,tip_amount,service_charge,fare_code,total_tolls_amount\n{AT},5,2,1,7\n")


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("DESTINATIONDATETIME_TR,ORIGINDATETIME_TR,DESTINATIONZIP", f"{LATER},{AT},20001"),
        (
            "exported,job_start_local,job_end_local,dropoff_lat,dropoff_postcode",
            f"{LATER},{AT},{LATER},4.5,20001",
        ),
        ("Abfahrt,wait_duration,hire_duration_sec,Dest Zip", f"{AT},60,1800,20001"),
        ("service_day,pickup_clock,Minuts,Destinaton", "2024-03-13,08:15,30,20001"),
    ],
)
def test_times_and_places(read, names, cells):
    trace = read(f"{names},fare\n{cells},40\n")
    assert (starts(trace)[0], trace.trips) == (AT, [(0, "20001", 40, 30)])
    assert "for time. If not" in said(trace)


@pytest.mark.parametrize(
    ("names", "cells", "earnings", "remark"),
    [
        ("base_fare,surge_multiplier,final_fare", "100,1.5,150", 150, "another part of the fare"),
        ("Base Fare,Distance Fare,Time Fare,Total", "30,10,5,45", 45, "another part of the fare"),
        ("base_price,final_price", "30,36", 36, "another part of the fare"),
        ("base_fare,surge", "100,1.5", 100, "may leave out 'surge'"),
        ("fare,surge,total_fare", "100,1.5,150", 100, "For the total"),
        ("base_fare,tip,total", "30,6,36", 30, "For the total"),
    ],
)
def test_a_part_is_not_taken_for_the_whole_in_silence(read, names, cells, earnings, remark):
    trace = read(f"time,{names}\n{AT},{cells}\n")
    assert trace.trips[0].earnings == earnings
    assert remark in said(trace)
