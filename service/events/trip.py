"""The events of a trip and its offers."""

from datetime import datetime
from typing import Literal, NotRequired

from rfifo.dispatch.store.stored.records import UnfulfilledReason
from rfifo.service.events import fields


class TripRequested(fields.OfTrip):
    """A trip was requested."""

    type: Literal["trip_requested"]
    by: NotRequired[fields.By]
    rider_id: NotRequired[str]
    """The rider."""
    pickup_zone: NotRequired[fields.PickupZone]
    destination: fields.Destination
    earnings: fields.Earnings
    duration_minutes: fields.Minutes
    net_earnings: fields.NetEarnings
    draws: NotRequired[fields.Draws]
    exclude_drivers: NotRequired[fields.Excluded]
    expected_bin: NotRequired[int]
    """Under overlap, the first bin whose drivers are expected to take the trip."""
    plan_logged: NotRequired[bool]
    """True if the log holds the plan that gave `expected_bin`, so that an audit can check it."""


class TripWaiting(fields.OfTrip):
    """No driver can be offered the trip now, so it waits for one."""

    type: Literal["trip_waiting"]


class TripStarted(fields.OfTrip):
    """The rider is aboard."""

    type: Literal["trip_started"]
    by: NotRequired[fields.By]
    driver_id: str
    """The trip's driver."""


class TripCompleted(fields.OfTrip):
    """The trip was driven to its end."""

    type: Literal["trip_completed"]
    by: NotRequired[fields.By]
    driver_id: str
    """The trip's driver."""
    earnings: NotRequired[fields.FinalEarnings]


class EarningsSet(fields.OfTrip):
    """A trip that was completed without its final earnings was given them."""

    type: Literal["earnings_set"]
    by: NotRequired[fields.By]
    driver_id: str
    """The trip's driver."""
    earnings: fields.FinalEarnings


class TripCancelled(fields.OfTrip):
    """The trip was cancelled."""

    type: Literal["trip_cancelled"]
    by: NotRequired[fields.By]
    driver_id: NotRequired[str]
    """The trip's driver, if it was matched."""
    reason: NotRequired[str]
    """The caller's reason, as free text."""
    started: NotRequired[bool]
    """Whether the trip had started. Older logs lack it."""


class TripReleased(fields.OfTrip):
    """The driver backed out after accepting, and the search goes on."""

    type: Literal["trip_released"]
    by: NotRequired[fields.By]
    driver_id: str
    """The driver who backed out."""
    requested_seq: NotRequired[int]
    """The `seq` of the trip's request."""
    net_earnings: NotRequired[fields.NetEarnings]
    draws: NotRequired[fields.Draws]
    had: NotRequired[list[str]]
    """The drivers who have had an offer of the trip, in order."""
    exclude_drivers: NotRequired[fields.Excluded]


class TripUnfulfilled(fields.OfTrip):
    """The search ended with no driver."""

    type: Literal["trip_unfulfilled"]
    reason: UnfulfilledReason
    """Why, as in a trip's `reason`."""
    attempts: int
    """How many offers were made."""


class OfferMade(fields.OfOffer):
    """A driver was offered a trip. If their floor declines it, `offer_declined` follows at once."""

    type: Literal["offer_made"]
    attempt: int
    """Which of the trip's offers this is, from 1. An attempt that was given back can come again."""
    position: int
    """The driver's place among those who serve the product."""
    queue_length: int
    """How many drivers in line serve the product."""
    net_earnings: fields.NetEarnings
    pickup_zone: NotRequired[fields.PickupZone]
    destination: NotRequired[fields.Destination]
    earnings: NotRequired[fields.Earnings]
    duration_minutes: NotRequired[fields.Minutes]
    expires_at: NotRequired[datetime]
    """When the offer runs out. Older logs lack it, and the destination, earnings and duration."""
    first: int
    """The first place of the range that the driver was sought in."""
    last: int
    """The last place of that range."""
    bin: NotRequired[int]
    """The bin, if the range was one."""
    eligible: int
    """How many drivers in the range could get the offer."""
    pick: Literal["drawn", "first", "nearest_behind", "nearest_ahead"]
    """How the driver was chosen: at random, as the range's first, or as the nearest to an empty range."""
    draw: NotRequired[int]
    """The random number that chose them."""
    past_floor: NotRequired[bool]
    """True if the offer was shown despite the driver's floor, to check that they are there."""
    past_auto_floor: NotRequired[bool]
    """True if it was shown despite the driver's automatic floor, so that the rider keeps a chance."""
    plan_logged: NotRequired[bool]
    """True if the driver has an automatic floor and the log holds its plan, so that an audit can check it."""


class OfferHeld(fields.OfOffer):
    """The driver said yes, and that waits for the trip's earlier offers to end."""

    type: Literal["offer_held"]
    by: NotRequired[fields.By]


class OfferAccepted(fields.OfOffer):
    """The driver has the trip, and has left the line."""

    type: Literal["offer_accepted"]
    by: NotRequired[fields.By]
    match_seconds: float
    """The time from the request to the match."""
    waited_seconds: float
    """The time from the driver's join to the match."""


class OfferDeclined(fields.OfOffer):
    """The offer was declined."""

    type: Literal["offer_declined"]
    by: NotRequired[fields.By]
    reason: NotRequired[Literal["floor", "left", "rejoined", "product_dropped", "break"]]
    """What declined it. It is left out if the driver said no."""
    min_net_earnings: NotRequired[float]
    """The floor that declined it."""


class OfferExpired(fields.OfOffer):
    """The offer ran out with no answer."""

    type: Literal["offer_expired"]
    missed: bool
    """Whether it counts toward the driver's `missed_offer_limit`."""


class OfferWithdrawn(fields.OfOffer):
    """The offer was taken back."""

    type: Literal["offer_withdrawn"]
    reason: Literal[
        "taken_ahead",
        "trip_cancelled",
        "removed",
        "grace_expired",
        "left",
        "rejoined",
        "product_dropped",
        "backup_restored",
    ]
    """`taken_ahead` means that an earlier offer got a yes. The others say what else ended the offer."""
    accepted: NotRequired[bool]
    """True if the driver's yes was being held."""
