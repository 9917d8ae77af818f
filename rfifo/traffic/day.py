"""A day's swings in traffic: a Tuesday at O'Hare.

Derived from the City of Chicago's Transportation Network Providers trip records, modified here: ride-hail
trips from area 76, 2018-11-01 to 2020-03-11. The City makes no claim about their accuracy or completeness.
"""

from bisect import bisect_right
from itertools import accumulate

DAY_MINUTES = 1440
SUPPLY_LAG_HOURS = 1

# From midnight, six hours to a row.
_TRIPS_PER_MINUTE = (
    *(4.87, 2.33, 0.79, 0.28, 0.41, 1.17),
    *(1.43, 2.22, 3.11, 5.00, 4.42, 5.13),
    *(4.68, 5.47, 5.51, 5.95, 4.49, 5.09),
    *(5.18, 6.88, 7.34, 6.59, 4.90, 4.29),
)


class Swings:
    """Squeezes and stretches the time of a steady stream. A day keeps its number of arrivals."""

    def __init__(self, late_hours: int = 0) -> None:
        mean = sum(_TRIPS_PER_MINUTE) / 24
        self._paces = [_TRIPS_PER_MINUTE[hour - late_hours] / mean for hour in range(24)]
        self._steady_starts = list(accumulate((pace * 3600 for pace in self._paces[:-1]), initial=0.0))

    def moved(self, steady_seconds: float) -> float:
        days, seconds = divmod(steady_seconds, DAY_MINUTES * 60)
        hour = bisect_right(self._steady_starts, seconds) - 1
        return (days * 24 + hour) * 3600 + (seconds - self._steady_starts[hour]) / self._paces[hour]
