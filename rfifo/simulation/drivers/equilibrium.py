"""Drivers who know the mechanism and the rates, and value each place as the closed forms do."""

from bisect import bisect_right
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.mechanism.bins import PLACE_TOLERANCE, bins_for, place_value
from rfifo.dispatch.mechanism.economy import Economy
from rfifo.dispatch.mechanism.partition import split
from rfifo.simulation.drivers.strategy import Strategy

# From the place, the length of the line and the declines used.
_Values = Callable[[int, int, int], float]


class Equilibrium(Strategy):
    """In the paper, the least trip is taken only by chance, just often enough to keep the line's length.

    Here the line's own swings are that chance: the trip is declined while the line is any shorter.
    """

    follows_estimates = True

    def __init__(self, rules: QueueConfig, economy: Economy) -> None:
        super().__init__(rules.decline_limit)
        self._rules = rules
        self.expect(economy)

    def expect(self, economy: Economy) -> None:
        rules, mechanism = self._rules, self._rules.traits
        if mechanism.has_bins:
            self._values = _in_bins(economy, rules)
        elif mechanism.draws_from_whole_line or rules.decline_limit:
            self._values = _by_length(economy, rules.decline_limit)
        else:
            self._values = _in_order(economy)
        # Where offers start at the head, a newcomer counts only on trips taken before the rider gives up.
        from_head = not (mechanism.follows_plan or mechanism.draws_from_whole_line or rules.decline_limit)
        self._newcomer_values = _in_order(economy, rules.patience) if from_head else self._values

    def joins(self, length: int, extra_cost: float = 0.0) -> bool:
        return self._newcomer_values(length + 1, length + 1, 0) >= extra_cost

    def value(self, place: int, length: int, declines: int) -> float:
        return self._values(place, length, declines)


def _in_bins(economy: Economy, rules: QueueConfig) -> _Values:
    """A bin that the line fills only in part shares its trips among fewer drivers, so they can ask for more.

    They expect what the tail of such a line is worth, which is the same as under direct FIFO.
    """
    bins = bins_for(economy, split(economy, rules.partition, rules.bin_limit))
    in_full_bin = cache(partial(place_value, bins, economy.driver_cost))
    in_order = _in_order(economy)
    at_tail = cache(lambda length: in_order(length, length, 0))
    return lambda place, length, _declines: max(in_full_bin(place), at_tail(length))


def _in_order(economy: Economy, farthest_offer: float = np.inf) -> _Values:
    """wᵢ at place n(wᵢ), falling by c / (rate of trips taken ahead) a place."""
    taken = int(economy.thresholds.searchsorted(farthest_offer + PLACE_TOLERANCE))
    starts: list[float] = economy.thresholds[:taken].tolist()
    worths: list[float] = economy.worths.tolist()
    slopes: list[float] = (economy.driver_cost / economy.cumulative_rates).tolist()

    def value(place: int, _length: int, _declines: int) -> float:
        last = bisect_right(starts, place) - 1
        return worths[last] - (place - starts[last]) * slopes[last]

    return value


def _by_length(economy: Economy, decline_limit: int) -> _Values:
    """Every newcomer has the same prospects, so they share what the trips earn, less the cost of the line.

    A decline limit has no closed form. Its tail is valued the same way, and each decline that is left as one
    more look at a trip drawn from all demand.
    """
    earned = (economy.rates * economy.worths).cumsum()
    shares = economy.rates / economy.trip_rate

    @cache
    def value(length: int, declines: int) -> float:
        worth = float(((earned - economy.driver_cost * length) / economy.cumulative_rates).max())
        for _ in range(decline_limit - declines if declines else 0):
            worth = float(shares @ np.maximum(economy.worths, worth))
        return worth

    return lambda _place, length, declines: value(length, declines)
