"""Which trips theory expects to be taken where in the line, for quotes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rfifo.config.live.layout import close_types, pinned_bin_of_types
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.mechanism.bins import PLACE_TOLERANCE, Bin, places
from rfifo.dispatch.mechanism.economy import Economy


@dataclass(frozen=True, slots=True)
class UsualTrips:
    """The trips that theory expects the drivers in one stretch of the line to take."""

    first: int
    """The stretch's first place."""
    last: int
    """Its last place."""
    trips_per_minute: float
    """How many are taken there."""
    net_earnings: float
    """Their mean net earnings."""


def usual_trips(
    config: QueueConfig, economy: Economy, bins: Sequence[Bin], ends: Sequence[int]
) -> list[UsualTrips]:
    """`ends` is the split of trips among bins that are not pinned."""
    rates, worths = economy.completed_rates, economy.worths[: economy.reached]
    return [
        UsualTrips(
            first,
            last,
            float(f"{rates[types].sum():.6g}"),
            round(float(np.average(worths[types], weights=rates[types])), 2),
        )
        for (first, last), types in _stretches(config, economy, bins, ends)
        if rates[types].sum() > 0
    ]


def _stretches(
    config: QueueConfig, economy: Economy, bins: Sequence[Bin], ends: Sequence[int]
) -> list[tuple[tuple[int, int], np.ndarray]]:
    """Each has its places, and the types of trip that are taken there."""
    if config.traits.has_bins:
        if config.bins:
            taken_in = pinned_bin_of_types(bins, economy)
            parts = [np.flatnonzero(taken_in == index) for index in range(len(bins))]
        else:
            parts = [np.arange(start, end) for start, end in pairwise([0, *ends])]
        return [((bin_.first, bin_.last), types) for bin_, types in zip(bins, parts, strict=True)]
    if config.decline_limit:
        # Nobody can afford to hold out, so the head takes what comes.
        return [((1, 1), np.arange(economy.reached))]
    starts = economy.thresholds[: economy.reached]
    if not (config.traits.has_thresholds or config.traits.draws_from_whole_line):
        # Offers go down the line from its head, and stop when the rider's patience ends.
        starts = starts[starts < config.patience + PLACE_TOLERANCE]
    return [
        (places(float(starts[types[0]]), float(starts[types[-1]])), types) for types in close_types(starts)
    ]
