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
    # Of the latest offer.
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

    @property
    def offer_gain(self) -> float:
        return self.offer_worth + self.offer_liking


class Strategy:
    """One object decides for all drivers of a kind. Times are in milliseconds."""

    follows_estimates = False

    def __init__(self, decline_limit: int) -> None:
        self.decline_limit = decline_limit

    @abstractmethod
    def value(self, place: int, length: int, declines: int) -> float:
        """The payoff to expect from here on, with no offer in hand."""

    def joins(self, length: int) -> bool:
        return is_worth_joining(self.value(length + 1, length + 1, 0))

    def accepts(self, driver: Driver, length: int) -> bool:
        declines = driver.declines + 1 if self.decline_limit else 0
        if declines and declines >= self.decline_limit:
            if_declined = self.value(length, length, 0)
        else:
            if_declined = self.value(driver.offer_place, length, declines)
        return is_worth_taking(driver.offer_gain, if_declined)

    def floor(self, place: int, length: int) -> float:
        """What the driver would decline anyway: under a limit, even with their last decline."""
        return self.value(length if self.decline_limit else place, length, 0)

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

    def joins(self, length: int) -> bool:
        return True
