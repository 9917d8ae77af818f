"""Drivers who know the closed forms, and stand in a product's line as well as in the standard one."""

from rfifo.dispatch.mechanism.economy import Economy
from rfifo.dispatch.store.rules import STANDARD
from rfifo.simulation.drivers.fleet import Fleet
from rfifo.simulation.drivers.strategy import Strategy


class BetterOfTwoLines(Strategy):
    """Two lines have no closed form. A place is taken to be worth what the better one alone would give."""

    follows_estimates = True

    def __init__(self, product: str, own: Strategy, standard: Strategy, fleet: Fleet) -> None:
        super().__init__(own.decline_limit)
        self._product = product
        self._own = own
        self._standard = standard
        self._fleet = fleet

    def expect(self, economy: Economy) -> None:
        self._own.expect(economy)

    def joins(self, length: int, extra_cost: float = 0.0) -> bool:
        whole_length = self._fleet.length(STANDARD)
        return self._own.joins(length, extra_cost) or self._standard.joins(whole_length, extra_cost)

    def value(self, place: int, length: int, declines: int) -> float:
        whole_place = self._fleet.place_in_whole(self._product, place)
        return max(
            self._own.value(place, length, declines),
            self._standard.value(whole_place, self._fleet.length(STANDARD), declines),
        )
