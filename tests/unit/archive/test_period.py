"""How commands read `--since` and `--until`."""

from datetime import UTC, date, datetime

import pytest

from rfifo.cli.period import read_period
from rfifo.errors import UserError


def march(day, hour=0):
    return datetime(2027, 3, day, hour, tzinfo=UTC)


def test_dates_are_whole_days_in_utc():
    period = read_period("2027-03-01", "2027-03-01")
    assert period == (march(1), march(2))
    assert period.first_day == period.last_day == date(2027, 3, 1)


@pytest.mark.parametrize("text", ["2027-03-02T03:00", "2027-03-02 03:00:00Z", "2027-03-01T21:00-06:00"])
def test_a_time_starts_a_period_or_lies_just_past_its_end(text):
    assert read_period(text, None).holds(march(2, 3))
    assert not read_period(text, None).holds(march(2, 2))
    assert not read_period(None, text).holds(march(2, 3))
    assert read_period(None, text).holds(march(2, 2))
    assert read_period(text, None).first_day == date(2027, 3, 2)


@pytest.mark.parametrize("text", ["yesterday", "", "03/01/2027", "2027-02-30", "9999-12-31", "2027-02-28"])
def test_a_bad_or_too_early_end_is_named(text):
    with pytest.raises(UserError, match=f"--until '?{text}"):
        read_period("2027-03-01", text)
