"""The notes of a simulation, which its report shows too, say where theory misleads."""

from types import SimpleNamespace

import pytest

from rfifo.config.queue import QueueConfig
from rfifo.dispatch.mechanism.limits import FAIR_FROM_TRIPS_PER_MINUTE
from rfifo.simulation import Scenario
from rfifo.simulation.comparison.caveats import notes
from rfifo.traffic.trips import TripRecord
from tests.support.programs import ROOT


def notes_of(trips_per_minute, contender="randomized_fifo", **keys):
    town = {"name": "town", "trips_per_minute": trips_per_minute, "earnings": 30}
    config = QueueConfig(destinations=[town], drivers_per_minute=trips_per_minute * 0.8)
    return " ".join(notes(Scenario(config, 60, **keys), {contender: SimpleNamespace(runs=())}))


def test_a_small_airport_is_told_from_what_size_bins_make_pay_even():
    size = f"from about {FAIR_FROM_TRIPS_PER_MINUTE} trips a minute"
    assert size in notes_of(0.5)
    assert size not in notes_of(FAIR_FROM_TRIPS_PER_MINUTE)
    assert size not in notes_of(0.5, "strict_fifo")
    assert size in " ".join((ROOT / "README.md").read_text().split())


@pytest.mark.parametrize(("fares", "differs"), [((20, 40), True), ((30, 30), False)])
def test_a_trace_gives_the_reason_why_its_plan_expects_another_payoff(fares, differs):
    trace = [TripRecord(60 * minute, "town", fares[minute % 2], 0) for minute in range(60)]
    both = "a payoff of 30.0, and from the played trips' own fares 20.0"
    assert (both in notes_of(1, trace=trace)) is differs
    assert ("rfifo plan" in notes_of(1, trace=trace)) is differs
