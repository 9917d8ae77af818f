"""One offer, and what became of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple


class Fate(Enum):
    # It was the driver's to take or leave.
    LEFT_TO_DRIVER = auto()
    # It ended by the rules, before the driver could have it.
    NEVER_THEIRS = auto()
    CANCELLED = auto()
    CANCELLED_AFTER_MATCH = auto()
    # Somebody else declined it, or released its trip.
    DECLINED_FOR = auto()


class Bin(NamedTuple):
    product: str
    number: int | None


@dataclass(slots=True)
class Draw:
    driver_id: str
    trip_id: str
    seq: int
    at: str
    bin: Bin
    net_earnings: float
    exclude_drivers: Sequence[str]
    # How many drivers it was drawn among, and how many more would have been but for the trip's exclusions.
    eligible: int = 1
    excluded: int = 0
    # The offers that kept others of its range out of it: those of the same trip, and those still open.
    rivals: tuple["Draw", ...] = ()
    fate: Fate = Fate.LEFT_TO_DRIVER
