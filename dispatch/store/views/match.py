"""A trip, as its driver sees it."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

import orjson
from pydantic import with_config
from typing_extensions import TypedDict

from rfifo.dispatch.store.views.times import moment


@with_config(use_attribute_docstrings=True)
class MatchedTrip(TypedDict):
    """The trip that a driver has."""

    trip_id: str
    """Names the trip in a start, a release or a completion."""
    destination: str
    """Where the trip goes."""
    earnings: float
    """What the trip pays the driver."""
    pickup_zone: str | None
    """Where the rider waits, if the request said."""
    metadata: dict[str, Any] | None
    """What the trip's request carried."""
    matched_at: datetime
    """When the driver got the trip."""
    started_at: datetime | None
    """When the rider came aboard."""
    completed_at: datetime | None
    """When the trip was completed."""
    release_seconds_left: float | None
    """How long the driver's own token may still release the trip. Null once that would be refused."""
    can_complete: bool
    """Whether the driver's own token may complete the trip now."""


def match_view(trip: Mapping[str, Any], release_left: int | None, complete_trips: bool) -> MatchedTrip:
    return {
        "trip_id": trip["trip_id"],
        "destination": trip["destination"],
        "earnings": trip["earnings"],
        "pickup_zone": trip.get("pickup_zone"),
        "metadata": orjson.loads(trip["metadata"]) if "metadata" in trip else None,
        "matched_at": moment(trip["matched_at"]),
        "started_at": moment(trip["started_at"]) if "started_at" in trip else None,
        "completed_at": moment(trip["completed_at"]) if "completed_at" in trip else None,
        "release_seconds_left": release_left / 1000 if release_left else None,
        "can_complete": complete_trips and "started_at" in trip and "completed_at" not in trip,
    }
