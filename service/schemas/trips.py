"""The bodies and replies of a trip's routes."""

from pydantic import BaseModel, Field, with_config
from typing_extensions import TypedDict

from rfifo.config.fields import STRICT, ContinuationValue, Earnings, Name, Text, TripMinutes
from rfifo.config.settings.identity import Id
from rfifo.dispatch.store.rules import STANDARD
from rfifo.dispatch.store.views import Trip
from rfifo.service.schemas.any_body import AnyBody
from rfifo.service.schemas.metadata import Metadata


class TripRequest(BaseModel):
    """Figures that are left out come from the destination's entry.

    A rider's token may set neither figures nor `exclude_drivers`, who never get the trip.
    """

    model_config = STRICT

    destination: Text
    """Where the trip goes. One that the queue does not list needs `earnings`."""
    trip_id: Id | None = None
    """Your own id for the trip, which makes a repeat safe. Without it the service makes one."""
    rider_id: Id | None = None
    """The rider. A rider's token implies it."""
    earnings: Earnings | None = None
    """What the trip pays the driver."""
    duration_minutes: TripMinutes | None = None
    """How long the trip takes."""
    continuation_value: ContinuationValue | None = None
    """What ending the trip there is worth to the driver. It is added to net earnings, and may be negative."""
    product: Name = STANDARD
    """The kind of trip."""
    metadata: Metadata | None = None
    """Up to 2,048 bytes of JSON, which the trip and its offers show."""
    exclude_drivers: list[Id] = Field(default_factory=list, max_length=100, json_schema_extra={"default": []})
    """Drivers who never get the trip."""
    pickup_zone: Text | None = Field(None, examples=["Terminal 2"])
    """Where the rider waits. Drivers see it, and it has no effect on who is asked."""


class Cancellation(AnyBody):
    """Any body is taken. A `reason` is cut to one line that fits, and all else is ignored."""

    reason: Text | None = Field(None, examples=["The flight was diverted"])
    """Free text, which is logged. The trip shows it as `cancel_reason`, to its rider and driver too."""


class Release(BaseModel):
    """With `driver_id`, a late repeat can't act for the trip's next driver. A driver's token implies it."""

    model_config = STRICT

    driver_id: Id | None = Field(None, examples=["driver-17"])
    """The driver that the call is for."""


class Completion(Release):
    """A driver's token implies `driver_id`, and may not set `earnings`."""

    earnings: Earnings | None = Field(None, examples=[48.1])
    """What the trip paid the driver in the end. It can be given once, also after the trip was completed."""


@with_config(use_attribute_docstrings=True)
class TripPage(TypedDict):
    items: list[Trip]
    """Searching trips come first, then rides under way, and then the others by their last change."""
    next: str | None
    """The `cursor` of the next page. Null on the last."""
