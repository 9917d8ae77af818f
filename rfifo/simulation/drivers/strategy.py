"""What every kind of driver has in common: each acts on the value that they put on a place."""

import math
from abc import abstractmethod
from dataclasses import dataclass, field

from rfifo.dispatch.mechanism.economy import Economy
from rfifo.dispatch.store.rules import STANDARD
from rfifo.traffic.decisions import is_worth_joining, is_worth_taking


@dataclass(slots=True)
class Driver:
    id: str
    keeps_floor: bool = False
    floor: float | None = None
    # Counted only under a decline limit.
    declines: int = 0
    # Of the latest offer. Its worth is its net earnings at the typical driver's cost.
    offer_place: int = 0
    offer_worth: float = 0.0
    accepting: bool = False
    # (declines, place, time), for a learner to look back on.
    stood: list[tuple[int, int, int]] = field(default_factory=list)
    # While an offer is shown.
    offer_id: str | None = None
    # What the trip is worth to this driver beyond its net earnings.
    offer_liking: float = 0.0
    # None where traffic is steady.
    hour_of_joining: int | None = None
    # The product that they serve beside the standard one. Their places are those in its line.
    kind: str = STANDARD
    ticket: int = 0
    # Of the latest offer, in the line of its own product.
    offer_position: int = 0
    # This driver's cost of time, as a multiple of the typical one's.
    cost_ratio: float = 1.0
    # What the time of the latest offer's trip costs the typical driver, and that of the mean trip.
    offer_driving_cost: float = 0.0
    mean_driving_cost: float = 0.0

    @property
    def offer_net_earnings(self) -> float:
        """At this driver's own cost."""
        return self.offer_worth - (self.cost_ratio - 1) * self.offer_driving_cost

    @property
    def offer_gain(self) -> float:
        return self.offer_net_earnings + self.offer_liking


class Strategy:
    """One object decides for all drivers of a kind. Times are in milliseconds."""

    follows_estimates = False

    def __init__(self, decline_limit: int) -> None:
        self.decline_limit = decline_limit

    @abstractmethod
    def value(self, place: int, length: int, declines: int) -> float:
        """The payoff that the typical driver expects from here on, with no offer in hand."""

    def extra_cost(self, driver: Driver, place: int, length: int, declines: int) -> float:
        """How much more the wait from here, and the trip after it, cost this driver than the typical one.

        In theory, a place costs a driver of twice the cost what a place twice as far back costs the others.
        """
        ratio = driver.cost_ratio
        if ratio == 1:
            return 0.0
        as_if = self.value(1 + round((place - 1) * ratio), 1 + round((length - 1) * ratio), declines)
        return self.value(place, length, declines) - as_if + (ratio - 1) * driver.mean_driving_cost

    def own_value(self, driver: Driver, place: int, length: int, declines: int) -> float:
        return self.value(place, length, declines) - self.extra_cost(driver, place, length, declines)

    def joins(self, length: int, extra_cost: float = 0.0) -> bool:
        return is_worth_joining(self.value(length + 1, length + 1, 0) - extra_cost)

    def accepts(self, driver: Driver, length: int) -> bool:
        declines = driver.declines + 1 if self.decline_limit else 0
        if declines and declines >= self.decline_limit:
            if_declined = self.own_value(driver, length, length, 0)
        else:
            if_declined = self.own_value(driver, driver.offer_place, length, declines)
        return is_worth_taking(driver.offer_gain, if_declined)

    def floor(self, driver: Driver, place: int, length: int) -> float:
        """What the driver would decline anyway: under a limit, even with their last decline."""
        return self.own_value(driver, length if self.decline_limit else place, length, 0)

    def declined(self, driver: Driver, at: int) -> None:
        if self.decline_limit:
            driver.declines += 1
        if not driver.declines or driver.declines < self.decline_limit:
            self.stood(driver, driver.offer_place, at)

    def expect(self, economy: Economy) -> None:
        """The planner's latest estimates, for drivers who follow them."""

    def minute_passed(self, now: int) -> None:
        """For drivers who change their minds with time."""

    def stood(self, driver: Driver, place: int, at: int) -> None:
        """The driver is at this place, and is not about to take a trip."""

    def matched(self, driver: Driver, at: int) -> None:
        """The driver took their latest offer."""


class AcceptAll(Strategy):
    def value(self, place: int, length: int, declines: int) -> float:
        return -math.inf

    def extra_cost(self, driver: Driver, place: int, length: int, declines: int) -> float:
        return 0.0

    def joins(self, length: int, extra_cost: float = 0.0) -> bool:
        return True
