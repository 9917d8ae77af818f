"""Sums trips up as a queue's starting figures."""

from collections.abc import Mapping
from math import fsum
from typing import NamedTuple

from rfifo.config.fields import MAX_DESTINATIONS, MAX_EARNINGS, MAX_TRIP_MINUTES, Destination
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.rules import STANDARD

# Trip records don't show how many drivers came. This is the paper's O'Hare.
DRIVERS_PER_TRIP = 10 / 12
_OTHER = "other"
_LOWEST_RATE, _HIGHEST_RATE = 1e-9, 1e6


class Totals(NamedTuple):
    trips: int
    earnings: float
    minutes: float


def queue_from_totals(
    by_destination: Mapping[str, Totals], overall: Totals, seconds: float, drivers_per_minute: float | None
) -> QueueConfig:
    """`by_destination` needs only the busiest: the rest of `overall` becomes one entry."""
    minutes = max(seconds / 60, 1.0)
    names = sorted(by_destination, key=lambda name: (-by_destination[name].trips, name))[:MAX_DESTINATIONS]
    listed = {name: by_destination[name] for name in names}
    if sum(totals.trips for totals in listed.values()) < overall.trips:
        listed.pop(_OTHER if _OTHER in listed else names[-1])
        trips, earnings, durations = zip(*listed.values(), strict=True)
        listed[_OTHER] = Totals(
            overall.trips - sum(trips), overall.earnings - fsum(earnings), overall.minutes - fsum(durations)
        )
    if drivers_per_minute is None:
        drivers_per_minute = _rate(DRIVERS_PER_TRIP * overall.trips / minutes)
    destinations = [
        Destination(
            name=name,
            trips_per_minute=_rate(totals.trips / minutes),
            earnings=_mean(totals.earnings, totals.trips, MAX_EARNINGS),
            duration_minutes=_mean(totals.minutes, totals.trips, MAX_TRIP_MINUTES),
        )
        for name, totals in listed.items()
    ]
    return QueueConfig.model_validate(
        {"drivers_per_minute": drivers_per_minute, "destinations": destinations}
    )


def with_products(
    parts: Mapping[str, QueueConfig], trips: Mapping[str, int], drivers_per_minute: float | None
) -> QueueConfig:
    """Every driver serves the standard product. Each other has the share of them that it has of the trips."""
    drivers = drivers_per_minute or _rate(fsum(part.drivers_per_minute or 0 for part in parts.values()))
    products = {
        name: {
            "drivers_per_minute": _rate(drivers * trips[name] / sum(trips.values())),
            "destinations": part.destinations,
        }
        for name, part in parts.items()
        if name != STANDARD
    }
    return parts[STANDARD].changed(drivers_per_minute=drivers, products=products)


def _mean(total: float, count: int, highest: float) -> float:
    # The first rounding keeps the order of a sum from tipping a half cent.
    return float(min(max(round(round(total / count, 8), 2), 0), highest))


def _rate(per_minute: float) -> float:
    return min(max(float(f"{per_minute:.6g}"), _LOWEST_RATE), _HIGHEST_RATE)
