"""What the store needs to know of a queue's configuration."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Concatenate, NamedTuple

import orjson

from rfifo.dispatch.mechanism.economy import Mechanism
from rfifo.dispatch.store.keys import FIRST_FORMAT

# The product of the queue's own figures, and of any trip or driver that names none.
STANDARD = "standard"


@dataclass(frozen=True)
class Rules:
    """The `rules` of the scripts."""

    name: str
    revision: str
    mechanism: Mechanism
    decline_limit: int
    missed_offer_limit: int
    capacity: int
    max_waiting_trips: int
    log_length: int
    live: bool
    has_lot: bool
    offer_ms: int
    max_wait_ms: int
    away_after_ms: int
    grace_ms: int
    restore_ms: int
    retention_ms: int
    half_life_ms: int
    replan_ms: int
    format: int = FIRST_FORMAT
    overlap: bool = False
    overlap_margin: int = 0
    auto_margin: bool = False
    return_ms: int = 900_000
    release_ms: int = 900_000
    complete_trips: bool = False
    break_ms: int = 0
    # False keeps the log from everything that would send it to another system.
    export: bool = True
    # Beside the standard one.
    products: tuple[str, ...] = ()
    # Of those that have their own.
    product_max_wait_ms: dict[str, int] | None = None
    # The standard product's, then each other's. No script reads them: they are logged, for drivers' payoffs.
    driver_costs_per_hour: tuple[float, ...] = ()

    def as_json(self) -> str:
        """Every script decodes it, so it leaves out what scripts assume when it is absent."""
        assumed = {each.name for each in fields(self) if getattr(self, each.name) == each.default} - {
            "format"
        }
        return orjson.dumps({key: value for key, value in vars(self).items() if key not in assumed}).decode()


class Price(NamedTuple):
    earnings: float
    duration_minutes: float
    net_earnings: float
    # Where the estimates count the trip; None if they don't.
    level: int | None
    # How far that level lies above the trip's worth, in steps.
    rounded_up: float = 0.0


# From a destination and the figures that the caller gave. None if they are not enough. The figures are the
# earnings and the minutes, and then the continuation value only if the request has one.
TripPricer = Callable[Concatenate[str, float | None, float | None, ...], Price | None]


class Tariff(NamedTuple):
    """How one product's trips are priced, and how many offers each gets."""

    price: TripPricer
    patience: int
