"""The events of a driver's place."""

from typing import Literal, NotRequired

from rfifo.dispatch.store.views import AwayReason
from rfifo.service.events import fields as facts


class DriverJoined(facts.OfDriver):
    """A driver took the place at the tail."""

    type: Literal["driver_joined"]
    position: facts.PlaceInLine
    min_net_earnings: NotRequired[facts.Floor]
    auto_floor: NotRequired[facts.AutoFloor]
    products: NotRequired[facts.Products]


class DriverRejoined(facts.OfDriver):
    """A driver moved to the tail."""

    type: Literal["driver_rejoined"]
    position: facts.PlaceInLine
    reason: NotRequired[Literal["decline_limit"]]
    """It is left out if the driver asked to move."""


class DriverLeft(facts.OfDriver):
    """A driver gave up their place, or lost it."""

    type: Literal["driver_left"]
    reason: Literal["left", "grace_expired"]
    """`grace_expired` means that they were away for too long."""


class DriverRemoved(facts.OfDriver):
    """An operator took a driver out of the line."""

    type: Literal["driver_removed"]
    reason: facts.OperatorReason
    by: NotRequired[facts.Operator]
    ban_seconds: NotRequired[float]
    """How long the driver may not join."""


class DriverAway(facts.OfDriver):
    """A driver keeps their place for now, and gets no offers."""

    type: Literal["driver_away"]
    reason: AwayReason
    """Why, as in a driver's `reason`."""


class DriverReturned(facts.OfDriver):
    """A driver who was away can get offers again."""

    type: Literal["driver_returned"]


class DriverRestored(facts.OfDriver):
    """A driver got an earlier place back."""

    type: Literal["driver_restored"]
    position: facts.PlaceInLine
    reason: str
    """`trip_cancelled`, or an operator's reason as free text."""
    ticket: int
    """The `seq` of the event that first gave the place."""
    products: NotRequired[facts.Products]
    by: NotRequired[facts.Operator]
    trip_id: NotRequired[str]
    """The trip whose cancel gave the place back."""
    matched_trip_id: NotRequired[str]
    """The trip that is still theirs, if an operator restored a matched driver."""


class BanLifted(facts.OfDriver):
    """An operator let a barred driver join again."""

    type: Literal["ban_lifted"]
    reason: facts.OperatorReason
    by: NotRequired[facts.Operator]


class FloorSet(facts.OfDriver):
    """A driver's floors changed. One that is left out is off."""

    type: Literal["floor_set"]
    min_net_earnings: NotRequired[facts.Floor]
    auto_floor: NotRequired[facts.AutoFloor]


class ProductsSet(facts.OfDriver):
    """A driver in line changed their products."""

    type: Literal["products_set"]
    products: facts.Products
