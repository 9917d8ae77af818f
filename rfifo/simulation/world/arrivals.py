"""When trips and drivers come: endless streams, in time order."""

from collections.abc import Iterator
from itertools import accumulate, count

from rfifo.simulation.scenario import Scenario
from rfifo.traffic.day import SUPPLY_LAG_HOURS, Swings
from rfifo.traffic.drawn import drawn_trips
from rfifo.traffic.trips import Trip

# Drivers know a trace's busy hours to within this, either way.
_DRIVER_SPREAD_SECONDS = 1800


def trip_arrivals(scenario: Scenario) -> Iterator[Trip]:
    if not scenario.trace:
        steady, swings = drawn_trips(scenario.config, scenario.rng("trips")), Swings()
        if not scenario.day:
            return steady
        return (trip._replace(at_seconds=swings.moved(trip.at_seconds)) for trip in steady)
    period = scenario.loop_minutes * 60
    return (
        trip._replace(at_seconds=loop * period + trip.at_seconds)
        for loop in count()
        for trip in scenario.played_trips
    )


def driver_arrivals(scenario: Scenario) -> Iterator[float]:
    """In seconds. A Poisson stream, whose rate rises and falls with the trips of a trace or a day."""
    rng = scenario.rng("drivers")
    steady = accumulate(rng.expovariate(scenario.economy.driver_rate / 60) for _ in count())
    if scenario.trace:
        return _at_pace_of_trace(steady, scenario)
    return map(Swings(SUPPLY_LAG_HOURS).moved, steady) if scenario.day else steady


def _at_pace_of_trace(steady: Iterator[float], scenario: Scenario) -> Iterator[float]:
    """Keeps the number of drivers in each loop, and moves each to near a trip picked at random."""
    rng, period = scenario.rng("pace"), scenario.loop_minutes * 60
    arrival = next(steady)
    while True:
        loop = arrival // period
        moved = []
        while arrival // period == loop:
            shift = rng.uniform(-_DRIVER_SPREAD_SECONDS, _DRIVER_SPREAD_SECONDS)
            moved.append(loop * period + (rng.choice(scenario.played_trips).at_seconds + shift) % period)
            arrival = next(steady)
        yield from sorted(moved)
