"""What the scripts and drivers' estimates need of a plan. dispatch/store/layout.py gives the keys."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.mechanism.bins import PLACE_TOLERANCE, Bin, places
from rfifo.dispatch.mechanism.economy import Economy, Vector, round_money

# A layout goes with every reply about a driver, so it is kept short.
_MAX_STRETCHES = 12


def layout_figures(
    config: QueueConfig, bins: Sequence[Bin], economy: Economy, one_trip: float = 0.0
) -> dict[str, Any]:
    """`one_trip` is what one more counted trip adds to a rate. It is 0 where the rates are configured."""
    if config.traits.draws_from_whole_line:
        return {"anywhere": True}
    if config.traits.has_thresholds:
        return _stretches(economy, one_trip)
    if not config.traits.has_bins:
        return {}
    if config.bins:
        return {"rates": _for_waits(_pinned_rates(bins, economy), one_trip)}
    least = [bin_.min_net_earnings or 0.0 for bin_ in bins]
    return {
        "least": least,
        "floors": [round_money(worth - config.earnings_step) for worth in least],
        "rates": _for_waits([bin_.trips_per_minute or 0.0 for bin_ in bins], one_trip),
    }


def thresholds(economy: Economy) -> list[tuple[float, float, float]]:
    slopes = economy.cumulative_rates / economy.driver_cost
    return list(zip(economy.worths.tolist(), economy.thresholds.tolist(), slopes.tolist(), strict=True))


def pinned_bin_of_types(bins: Sequence[Bin], economy: Economy) -> np.ndarray:
    """Each type goes to the first bin with a place where it is worth taking, or else to the last."""
    lasts = [bin_.last + PLACE_TOLERANCE for bin_ in bins[:-1]]
    return np.searchsorted(lasts, economy.thresholds[: economy.reached])


def close_types(starts: Vector) -> list[np.ndarray]:
    """Groups the types of trip, by the places from which they are taken, into a few stretches."""
    groups = np.arange(len(starts))
    if len(starts) > _MAX_STRETCHES:
        # A wait depends on the rate ahead, which is small near the head. So the stretches are short there.
        groups = np.ceil(np.log1p(starts) / np.log1p(starts[-1] + 1) * _MAX_STRETCHES)
    return [np.flatnonzero(groups == group) for group in np.unique(groups)]


def _pinned_rates(bins: Sequence[Bin], economy: Economy) -> list[float]:
    return list(np.bincount(pinned_bin_of_types(bins, economy), economy.completed_rates, len(bins)))


def _stretches(economy: Economy, one_trip: float) -> dict[str, Any]:
    """Under direct FIFO each type is taken at a place of its own. Close ones are counted together."""
    starts = economy.thresholds[: economy.reached]
    members = close_types(starts)
    return {
        "stretches": [places(float(starts[each][0]), float(starts[each][-1])) for each in members],
        "rates": _for_waits([float(economy.completed_rates[each].sum()) for each in members], one_trip),
    }


def _for_waits(rates: Sequence[float], one_trip: float) -> list[float]:
    """Counts one more trip at the head, and keeps the total.

    A wait divides by a rate, so a count that is low by chance adds more to it than a high one takes off.
    After n trips in t minutes, the fair estimate of the time between trips is t / (n + 1), not t / n.
    """
    ahead = list(accumulate(rates))
    with_one_more = [0.0, *(min(rate + one_trip, ahead[-1]) for rate in ahead)]
    return [float(f"{behind - before:.6g}") for before, behind in pairwise(with_one_more)]
