"""The median of values that count unequally, such as fares by how often they come."""

from collections.abc import Iterable


def weighted_median(weighted: Iterable[tuple[float, float]]) -> float:
    """From (value, weight) pairs. 0 if there are none."""
    ordered = sorted(weighted)
    remaining = sum(weight for _, weight in ordered) / 2
    for value, weight in ordered:
        remaining -= weight
        if remaining <= 0:
            return value
    return 0.0
