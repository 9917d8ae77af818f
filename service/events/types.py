"""Every type of event that the scripts log."""

from typing import Annotated, get_args, get_type_hints

from pydantic import Field
from typing_extensions import TypeAliasType

from rfifo.service.events import driver, queue, trip

_AnyEvent = (
    driver.DriverJoined
    | driver.DriverRejoined
    | driver.DriverLeft
    | driver.DriverRemoved
    | driver.DriverAway
    | driver.DriverReturned
    | driver.BreakEnded
    | driver.DriverRestored
    | driver.BanLifted
    | driver.FloorSet
    | driver.ProductsSet
    | trip.TripRequested
    | trip.TripWaiting
    | trip.TripStarted
    | trip.TripCompleted
    | trip.EarningsSet
    | trip.TripCancelled
    | trip.TripReleased
    | trip.TripUnfulfilled
    | trip.OfferMade
    | trip.OfferHeld
    | trip.OfferAccepted
    | trip.OfferDeclined
    | trip.OfferExpired
    | trip.OfferWithdrawn
    | queue.QueueConfigured
    | queue.QueuePaused
    | queue.QueueResumed
    | queue.PlanChanged
    | queue.FaresShifted
    | queue.PlanReset
    | queue.OutageEnded
    | queue.BackupRestored
    | queue.ClockSteppedBack
    | queue.BacklogStarted
    | queue.BacklogCleared
    | queue.Checkpoint
    | queue.CheckpointPart
)
_ABOUT = (
    "One entry of a queue's log. A field that does not apply is left out. Later versions may add types and "
    "fields, so skip those that you don't know, or ask only for the types that you do."
)

Event = TypeAliasType("Event", Annotated[_AnyEvent, Field(discriminator="type", description=_ABOUT)])
EVENT_CLASSES: dict[str, type] = {
    get_args(get_type_hints(each)["type"])[0]: each for each in get_args(_AnyEvent)
}
EVENT_TYPES: tuple[str, ...] = tuple(EVENT_CLASSES)
