"""The figures around a surge, and those of each hour."""

from dataclasses import replace

import pytest

from rfifo.dispatch.store.rules import STANDARD
from rfifo.report.hours import hourly_chart
from rfifo.simulation import Scenario
from rfifo.simulation.drivers.strategy import Driver
from rfifo.simulation.results.ledger import Ledger
from rfifo.simulation.results.result import pooled
from rfifo.simulation.surge import Surge

MINUTE = 60_000
MEASURED = range(100 * MINUTE, 330 * MINUTE)


def test_a_surge_is_half_an_hour_in_the_middle_of_the_measured_time():
    surge = Surge(5.0, MEASURED, has_hours=False)
    assert [minute for minute in range(400) if surge.factor_at(minute * MINUTE) == 5] == [*range(200, 230)]


@pytest.mark.parametrize(("has_hours", "usual"), [(False, 1.5), (True, 2.0)])
def test_the_trips_after_a_surge_are_set_against_those_before(has_hours, usual):
    surge = Surge(5.0, MEASURED, has_hours=has_hours)
    for minutes, trips in ((range(150), 1), (range(150, 200), 2), (range(200, 230), 9), (range(266, 330), 5)):
        for minute in [*minutes] * trips:
            surge.matched(minute * MINUTE)
    assert surge.recovery() == (usual, 1.0)


def two_hours(scenario, length, *rides):
    """Each ride is the hour of joining, the minute of the match, the net earnings and the rider's wait."""
    ledger = Ledger(scenario.config, 0, length, scenario.hour_at)
    for minute in range(120):
        ledger.minute_began(minute * MINUTE)
    for hour, minute, worth, seconds in rides:
        ledger.requested(STANDARD, minute * MINUTE)
        ledger.matched(Driver("1", offer_worth=worth, hour_of_joining=hour), 0, seconds, at=minute * MINUTE)
    ledger.line_changed(0, 120 * MINUTE)
    return ledger.result(0)


def test_each_hour_pools_its_seeds(small):
    day = Scenario(small, 120, day=True)
    one = two_hours(day, 10, (0, 70, 20, 6), (0, 80, 30, 9))
    other = two_hours(day, 20, (0, 90, 70, 30))
    both = {"minutes": 60, "queue_length": 15}
    assert pooled([one, other]).by_hour() == [
        both | {"hour": 0, "trips": 0, "matched": 0, "throughput": 0}
        | {"mean_match_seconds": None, "mean_payoff": 40},
        both | {"hour": 1, "trips": 1.5, "matched": 1.5, "throughput": 0.025}
        | {"mean_match_seconds": 15, "mean_payoff": None},
    ]  # fmt: skip
    assert two_hours(replace(day, day=False), 10, (None, 70, 20, 6)).by_hour() == []


def test_the_chart_leaves_a_gap_for_an_hour_that_was_not_measured(small):
    day = Scenario(small, 120, day=True)
    (line,) = hourly_chart(day, {"random": two_hours(day, 10)}).panels[1].axes.get_lines()
    assert list(line.get_ydata()) == pytest.approx([10, 10, *[float("nan")] * 22], nan_ok=True)
