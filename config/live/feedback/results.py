"""What became of each bin's trips, and how far their first offers should reach."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Self

from pydantic import with_config

from rfifo.dispatch.store.stored.tally import TripEnd

_FADED = 1e-2
_COVERED_SHARE = 0.8
_TOO_FEW_MATCHES = 5


@with_config(use_attribute_docstrings=True)
@dataclass(frozen=True)
class BinResult:
    """What became of the recent trips that a bin's drivers were expected to take. The shares add up to 1."""

    trips: float
    """How many the shares rest on. The count fades as the estimates do."""
    there: float
    """The share that was taken at the bin's own offer."""
    earlier: float
    """The share that was taken at an earlier offer."""
    later: float
    """The share that was taken at a later offer."""
    not_taken: float
    """The share that went unfulfilled, or whose riders gave up."""


@dataclass(frozen=True)
class TripEnds:
    # The fields of a `TripEnd`, and its count.
    counts: list[tuple[int, int, bool, float]] = field(default_factory=list)

    def after(self, new_ends: Mapping[TripEnd, int], half_lives: float) -> Self:
        kept = 0.5**half_lives
        counts = defaultdict(float, {TripEnd(*end[:3]): end[3] * kept for end in self.counts})
        for end, count in new_ends.items():
            counts[end] += count
        return type(self)([(*end, count) for end, count in sorted(counts.items()) if count > _FADED])

    def results(self, bins: int) -> list[BinResult | None]:
        """None for a bin that has had no trip of late."""
        fates: defaultdict[int, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))
        for expected, attempt, is_below_bins, count in self.counts:
            if not is_below_bins:
                fates[expected][_fate(expected, attempt)] += count
        return [_result(fates[bin_]) if bin_ in fates else None for bin_ in range(1, bins + 1)]

    def reach(self, bins: int, margin: int) -> list[int]:
        """For each expected bin, how many offers are made at once. With no bins, trips expect the first."""
        matches: defaultdict[int, list[tuple[int, float]]] = defaultdict(list)
        for expected, attempt, _, count in self.counts:
            if attempt:
                matches[expected].append((attempt, count))
        return [_reach(bin_, sorted(matches[bin_]), margin) for bin_ in range(1, max(1, bins) + 1)]


def _fate(expected: int, attempt: int) -> str:
    if not attempt:
        return "not_taken"
    return "there" if attempt == expected else "earlier" if attempt < expected else "later"


def _result(counts: defaultdict[str, float]) -> BinResult:
    trips = sum(counts.values())
    shares = (round(counts[fate] / trips, 4) for fate in ("there", "earlier", "later", "not_taken"))
    return BinResult(round(trips, 2), *shares)


def _reach(expected: int, matches: list[tuple[int, float]], margin: int) -> int:
    total = sum(count for _, count in matches)
    if total <= _TOO_FEW_MATCHES:
        return expected + margin
    covered = zip(matches, accumulate(count for _, count in matches), strict=True)
    needed = next(attempt for (attempt, _), count in covered if count / total >= _COVERED_SHARE - 1e-9)
    return max(expected, needed)
