"""An open offer."""

from datetime import datetime
from typing import Any

import orjson

# Pydantic, which documents these, can't read typing's TypedDict before Python 3.12.
from typing_extensions import TypedDict

from rfifo.dispatch.store.rules import STANDARD
from rfifo.dispatch.store.stored.records import OfferRecord
from rfifo.dispatch.store.views.times import moment


class Offer(TypedDict):
    """A trip, held for one driver until `expires_at`."""

    offer_id: str
    """Names the offer in an accept or a decline."""
    trip_id: str
    """The trip on offer."""
    driver_id: str
    """The driver who may answer."""
    position: int
    """The driver's place when the offer was made."""
    attempt: int
    """Which of the trip's offers this is, counted from 1."""
    bin: int | None
    """The bin, or stretch of the line, that the driver was sought in. Null where the range was no bin."""
    destination: str
    """Where the trip goes."""
    earnings: float
    """What the trip pays the driver."""
    duration_minutes: float
    """How long the trip takes."""
    net_earnings: float
    """The earnings and any continuation value, less the cost of the driver's time. Floors judge this."""
    expires_at: datetime
    """When the offer runs out."""
    expires_in_seconds: float
    """The time left. Count down from this, since a phone's clock may be wrong."""
    accepted: bool
    """True while the driver's yes is held for an earlier offer to end."""
    decline_counts: bool
    """Whether a decline of this offer, or no answer, counts toward `decline_limit`."""
    product: str
    """The kind of trip."""
    metadata: dict[str, Any] | None
    """What the trip's request carried."""
    pickup_zone: str | None
    """Where the rider waits, if the request said."""


def offer_view(now: int, offer: OfferRecord) -> Offer:
    return {
        "offer_id": offer["offer_id"],
        "trip_id": offer["trip_id"],
        "driver_id": offer["driver_id"],
        "position": offer["position"],
        "attempt": offer["attempt"],
        "bin": offer.get("bin"),
        "destination": offer["destination"],
        "earnings": offer["earnings"],
        "duration_minutes": offer["duration_minutes"],
        "net_earnings": offer["net_earnings"],
        "expires_at": moment(offer["expires_at"]),
        "expires_in_seconds": max(0, offer["expires_at"] - now) / 1000,
        "accepted": "accepted" in offer,
        "decline_counts": "decline_counts" in offer and "accepted" not in offer,
        "product": offer.get("product", STANDARD),
        "metadata": orjson.loads(offer["metadata"]) if "metadata" in offer else None,
        "pickup_zone": offer.get("pickup_zone"),
    }
