"""The events of a driver's place."""

from typing import Literal, NotRequired

from rfifo.dispatch.store.stored.records import AwayReason
from rfifo.service.events import fields


class DriverJoined(fields.OfDriver):
    """A driver took the place at the tail."""

    type: Literal["driver_joined"]
    by: NotRequired[fields.By]
    position: fields.PlaceInLine
    min_net_earnings: NotRequired[fields.Floor]
    auto_floor: NotRequired[fields.AutoFloor]
    products: NotRequired[fields.Products]
    imported: NotRequired[bool]
    """True if an import gave the place."""
    waited_seconds: NotRequired[float]
    """How long an imported driver had waited already."""


class DriverRejoined(fields.OfDriver):
    """A driver moved to the tail."""

    type: Literal["driver_rejoined"]
    by: NotRequired[fields.By]
    position: fields.PlaceInLine
    reason: NotRequired[Literal["decline_limit"]]
    """It is left out if the driver asked to move."""


class DriverLeft(fields.OfDriver):
    """A driver gave up their place, or lost it."""

    type: Literal["driver_left"]
    by: NotRequired[fields.By]
    reason: Literal["left", "grace_expired"]
    """`grace_expired` means that they were away for too long. Only then are the fields below given."""
    ticket: NotRequired[int]
    """The `seq` of the event that first gave the place."""
    waited_seconds: NotRequired[float]
    """How long they had been in line."""
    break_seconds_used: NotRequired[float]
    """How much of their time for breaks was gone."""
    min_net_earnings: NotRequired[fields.Floor]
    auto_floor: NotRequired[fields.AutoFloor]
    products: NotRequired[fields.Products]


class DriverRemoved(fields.OfDriver):
    """An operator took a driver out of the line."""

    type: Literal["driver_removed"]
    reason: fields.OperatorReason
    by: NotRequired[fields.Operator]
    ban_seconds: NotRequired[float]
    """How long the driver may not join."""
    replaced_ban_seconds: NotRequired[float]
    """What was left of the ban that this one replaced."""


class DriverAway(fields.OfDriver):
    """A driver keeps their place for now, and gets no offers."""

    type: Literal["driver_away"]
    by: NotRequired[fields.By]
    reason: AwayReason
    """Why, as in a driver's `reason`."""
    break_seconds_left: NotRequired[float]
    """For a break, how long it may last."""


class BreakEnded(fields.OfDriver):
    """A break is over. The driver's next event says whether they are back, away or gone."""

    type: Literal["break_ended"]
    by: NotRequired[fields.By]
    seconds: float
    """How long it lasted, less any outage or freeze."""
    ran_out: NotRequired[bool]
    """True if the allowance was used up."""


class DriverReturned(fields.OfDriver):
    """A driver who was away can get offers again."""

    type: Literal["driver_returned"]
    by: NotRequired[fields.By]
    reason: NotRequired[Literal["rules_changed"]]
    """It is there if looser rules ended the absence."""


class DriverRestored(fields.OfDriver):
    """A driver got an earlier place back."""

    type: Literal["driver_restored"]
    position: fields.PlaceInLine
    reason: str
    """`trip_cancelled`, or an operator's reason as free text."""
    ticket: int
    """The `seq` of the event that first gave the place."""
    products: NotRequired[fields.Products]
    by: NotRequired[fields.Operator]
    trip_id: NotRequired[str]
    """The trip whose cancel gave the place back."""
    product: NotRequired[fields.ProductName]
    matched_trip_id: NotRequired[str]
    """The trip that is still theirs, if an operator restored a matched driver."""
    lost_seq: NotRequired[int]
    """In a restore of all lost places, the `seq` of the `driver_left` that this undoes."""


class BanLifted(fields.OfDriver):
    """An operator let a barred driver join again."""

    type: Literal["ban_lifted"]
    reason: fields.OperatorReason
    by: NotRequired[fields.Operator]


class FloorSet(fields.OfDriver):
    """A driver's floors changed. One that is left out is off."""

    type: Literal["floor_set"]
    by: NotRequired[fields.By]
    min_net_earnings: NotRequired[fields.Floor]
    auto_floor: NotRequired[fields.AutoFloor]


class ProductsSet(fields.OfDriver):
    """A driver in line changed their products."""

    type: Literal["products_set"]
    by: NotRequired[fields.By]
    products: fields.Products
