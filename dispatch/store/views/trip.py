"""A trip."""

from datetime import datetime
from typing import Any

import orjson
from pydantic import with_config

# Pydantic, which documents these, can't read typing's TypedDict before Python 3.12.
from typing_extensions import TypedDict

from rfifo.dispatch.store.rules import STANDARD
from rfifo.dispatch.store.stored.records import (
    OfferRecord,
    TripRecord,
    TripStatus,
    UnfulfilledReason,
)
from rfifo.dispatch.store.views.offer import Offer, offer_view
from rfifo.dispatch.store.views.times import moment


@with_config(use_attribute_docstrings=True)
class Trip(TypedDict):
    """A rider's request."""

    trip_id: str
    """As the request gave it, or else made by the service."""
    rider_id: str | None
    """The rider, if the request named one."""
    destination: str
    """Where the trip goes."""
    earnings: float
    """What the trip pays the driver."""
    duration_minutes: float
    """How long the trip takes."""
    status: TripStatus
    """`cancelled` and `unfulfilled` are final. A release takes a `matched` trip back to `searching`."""
    attempts: int
    """How many offers have been made."""
    driver_id: str | None
    """The driver, once matched."""
    reason: UnfulfilledReason | None
    """Why it went unfulfilled: no driver could be asked in time, or its offers were used up."""
    offer: Offer | None
    """The earliest open offer. Riders and drivers see null."""
    offers: list[Offer]
    """The open offers, earliest first. Riders and drivers see none."""
    product: str
    """The kind of trip."""
    metadata: dict[str, Any] | None
    """What the request carried."""
    driver_metadata: dict[str, Any] | None
    """What the matched driver's join carried."""
    started_at: datetime | None
    """When the rider came aboard."""
    requested_at: datetime
    """When the trip was requested."""
    matched_at: datetime | None
    """When its driver got it."""
    completed_at: datetime | None
    """When it was completed. It stays `matched`, and `earnings` become any final ones."""
    pickup_zone: str | None
    """Where the rider waits, if the request said."""
    cancel_reason: str | None
    """What the cancel gave as its reason."""


def trip_view(now: int, trip: TripRecord, offer: OfferRecord | None, *later_offers: OfferRecord) -> Trip:
    offers = [offer_view(now, each) for each in (offer, *later_offers)] if offer else []
    return {
        "trip_id": trip["trip_id"],
        "rider_id": trip.get("rider_id"),
        "destination": trip["destination"],
        "earnings": trip["earnings"],
        "duration_minutes": trip["duration_minutes"],
        "status": trip["status"],
        "attempts": trip["attempts"],
        "driver_id": trip.get("driver_id"),
        "reason": trip.get("reason"),
        "offer": offers[0] if offers else None,
        "offers": offers,
        "product": trip.get("product", STANDARD),
        "metadata": orjson.loads(trip["metadata"]) if "metadata" in trip else None,
        "driver_metadata": orjson.loads(trip["driver_metadata"]) if "driver_metadata" in trip else None,
        "started_at": moment(trip["started_at"]) if "started_at" in trip else None,
        "requested_at": moment(trip["requested_at"]),
        "matched_at": moment(trip["matched_at"]) if "matched_at" in trip else None,
        "completed_at": moment(trip["completed_at"]) if "completed_at" in trip else None,
        "pickup_zone": trip.get("pickup_zone"),
        "cancel_reason": trip.get("cancel_reason"),
    }
