"""Ways to split the types that supply reaches into consecutive parts, one for each bin.

A split is the list of its parts' ends: [1, 3] is the first type, then the second and third.
"""

from typing import Literal

import numpy as np

from rfifo.dispatch.mechanism.economy import Economy, Vector

Partition = Literal["min_variance", "equal_count"]
# Few enough for the working arrays to stay in the processor's cache.
_TYPES_AT_ONCE = 64


def split(economy: Economy, partition: Partition, max_parts: int) -> list[int]:
    parts = min(max_parts, economy.reached)
    if partition == "equal_count" or parts in (1, economy.reached):
        return [economy.reached * part // parts for part in range(1, parts + 1)]
    return _least_variance(economy, parts)


def _least_variance(economy: Economy, parts: int) -> list[int]:
    """Payoff variance adds up part by part, so dynamic programming finds its minimum."""
    count = economy.reached
    # best[k, b] is the least variance of types 0…b in k + 1 parts, whose last starts at starts[k, b].
    best = np.empty((parts, count))
    starts = np.zeros((parts, count), int)
    for first in range(0, count, _TYPES_AT_ONCE):
        end = min(first + _TYPES_AT_ONCE, count)
        spread, rows = _spread(economy, first, end), np.arange(end - first)
        best[0, first:end] = spread[:, 0]
        for part in range(1, parts):
            with_new_part = spread[:, 1:] + best[part - 1, : end - 1]
            previous_end = with_new_part.argmin(axis=1)
            best[part, first:end] = with_new_part[rows, previous_end]
            starts[part, first:end] = previous_end + 1

    ends = [count]
    for part in range(parts - 1, 0, -1):
        ends.append(int(starts[part, ends[-1] - 1]))
    return ends[::-1]


def _spread(economy: Economy, first: int, end: int) -> Vector:
    """[b − first, a] is Σ μ̃ᵢ (wᵢ − w_b)² over a ≤ i ≤ b. Adding only positive terms keeps it precise."""
    worths = economy.worths[:end]
    terms = np.maximum(worths - worths[first:, None], 0.0) ** 2 * economy.completed_rates[:end]
    spread: Vector = terms[:, ::-1].cumsum(axis=1)[:, ::-1]
    return np.where(np.tri(end - first, end, first, dtype=bool), spread, np.inf)
