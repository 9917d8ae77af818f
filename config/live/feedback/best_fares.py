"""Keeps one or two wild fares from becoming a bin, whose floor would lie above every other trip.

A faded count can't tell one trip from a rare kind that keeps coming. So the best trips are remembered singly,
and for a number of trips and not of minutes, which lets a small airport keep the bin of its rare best fare.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, islice
from typing import Self

from rfifo.config.live.estimates import Estimates

_WITNESSES = 3
_MEMORY_TRIPS = 500


@dataclass(frozen=True)
class BestFares:
    # (level, how many trips have come since), newest first. A trip goes once three newer ones are as good.
    trips: list[tuple[int, int]] = field(default_factory=list)

    @classmethod
    def among(cls, estimates: Estimates) -> Self:
        """For estimates that were made without this list."""
        return cls().after({level: math.ceil(count) for level, count in estimates.requests})

    def highest_believed(self, configured: Sequence[tuple[int, float]]) -> int | None:
        """The level of the third best trip, or of what would be among `QueueConfig.demand_by_level`."""
        levels = sorted((level for level, _ in self.trips), reverse=True)
        enough = sum(rate for _, rate in configured) * _WITNESSES / _MEMORY_TRIPS
        rates_above = zip(configured, accumulate(rate for _, rate in configured), strict=True)
        expected = islice((level for (level, _), rate in rates_above if rate >= enough > 0), 1)
        return max([*expected, *levels[_WITNESSES - 1 : _WITNESSES]], default=min(levels, default=None))

    def after(self, levels: Mapping[int, int]) -> Self:
        added = sum(levels.values())
        best = sorted(levels, reverse=True)[:_WITNESSES]
        new = [(level, 0) for level in best for _ in range(min(levels[level], _WITNESSES))]
        kept: list[tuple[int, int]] = []
        for level, age in (*new, *((level, age + added) for level, age in self.trips)):
            if age <= _MEMORY_TRIPS and sum(newer >= level for newer, _ in kept) < _WITNESSES:
                kept.append((level, age))
        return type(self)(kept)
