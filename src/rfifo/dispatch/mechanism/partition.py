"""Ways to split the types that supply reaches into consecutive parts, one for each bin.

A split is the list of its parts' ends: [1, 3] is the first type, then the second and third.
"""

from typing import Literal

import numpy as np

from rfifo.dispatch.mechanism.economy import Economy

Partition = Literal["min_variance", "equal_count"]


def split(economy: Economy, partition: Partition, max_parts: int) -> list[int]:
    parts = min(max_parts, economy.reached)
    if partition == "equal_count" or parts in (1, economy.reached):
        return [economy.reached * part // parts for part in range(1, parts + 1)]
    return _least_variance(economy, parts)


def _least_variance(economy: Economy, parts: int) -> list[int]:
    """Payoff variance adds up part by part, so dynamic programming finds its minimum."""
    count = economy.reached
    worths = economy.worths[:count]
    # spread[b, a] = Σ μ̃ᵢ (wᵢ − w_b)² over a ≤ i ≤ b. Adding only positive terms keeps it precise.
    spread = np.maximum(worths - worths[:, None], 0.0)
    spread *= spread
    spread *= economy.completed_rates
    spread = spread[:, ::-1].cumsum(axis=1)[:, ::-1]
    spread[~np.tri(count, dtype=bool)] = np.inf

    best = spread[:, 0]
    rows = np.arange(count)
    starts = []
    for _ in range(parts - 1):
        with_new_part = spread[:, 1:] + best[:-1]
        previous_end = with_new_part.argmin(axis=1)
        best = with_new_part[rows, previous_end]
        starts.append(previous_end + 1)

    ends = [count]
    for start_of in reversed(starts):
        ends.append(int(start_of[ends[-1] - 1]))
    return ends[::-1]
