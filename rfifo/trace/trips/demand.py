"""Sums trips up as a queue's starting figures."""

from collections import Counter, defaultdict

from rfifo.config.fields import MAX_DESTINATIONS, MAX_EARNINGS, MAX_TRIP_MINUTES, Destination
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.rules import STANDARD
from rfifo.trace.workspace import Workspace

# Trip records don't show how many drivers came. This is the paper's O'Hare.
DRIVERS_PER_TRIP = 10 / 12
_LOWEST_RATE, _HIGHEST_RATE = 1e-9, 1e6

# Where a product has more destinations than a queue may list, the least busy become one.
_TOTALS = f"""
    SELECT product, CASE WHEN names > {MAX_DESTINATIONS} AND rank >= {MAX_DESTINATIONS} THEN 'other'
                         ELSE destination END AS name, sum(trips), fsum(pay), fsum(time)
    FROM (SELECT product, destination, count(*) AS trips, fsum(coalesce(tame_earnings, earnings)) AS pay,
                 fsum(coalesce(tame_minutes, minutes)) AS time, count(*) OVER (PARTITION BY product) AS names,
                 row_number() OVER (PARTITION BY product ORDER BY count(*) DESC, destination) AS rank
          FROM trips LEFT JOIN tamed USING (number) GROUP BY product, destination)
    GROUP BY product, name ORDER BY product, max(rank)
"""


def queue_of(work: Workspace, minutes: float, drivers_per_minute: float | None) -> QueueConfig:
    """Every driver serves the standard product. Each other has the share of them that it has of the trips."""
    destinations, counts = defaultdict(list), Counter[str]()
    for product, name, trips, earned, driven in work.rows(_TOTALS):
        counts[product] += trips
        destinations[product].append(
            Destination(
                name=name,
                trips_per_minute=_rate(trips / minutes),
                earnings=_mean(earned, trips, MAX_EARNINGS),
                duration_minutes=_mean(driven, trips, MAX_TRIP_MINUTES),
            )
        )
    drivers = drivers_per_minute or _rate(DRIVERS_PER_TRIP * counts.total() / minutes)
    products = {
        name: {
            "drivers_per_minute": _rate(drivers * trips / counts.total()),
            "destinations": destinations[name],
        }
        for name, trips in counts.most_common()
        if name != STANDARD
    }
    return QueueConfig.model_validate(
        {"drivers_per_minute": drivers, "destinations": destinations[STANDARD], "products": products}
    )


def _mean(total: float, count: int, highest: float) -> float:
    # The first rounding keeps the order of a sum from tipping a half cent.
    return float(min(max(round(round(total / count, 8), 2), 0), highest))


def _rate(per_minute: float) -> float:
    return min(max(float(f"{per_minute:.6g}"), _LOWEST_RATE), _HIGHEST_RATE)
