"""Keeps a queue that has come back from a backup from acting on the past."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from rfifo.config.live.queue import LiveQueue
from rfifo.dispatch.store.refusals import Refused

# Drivers see it.
_PAUSE_REASON = "The queue was restored from a backup"
_PAGE = 1000


@dataclass(frozen=True)
class UnsettledTrip:
    """The backup does not know how it ended."""

    trip_id: str
    rider_id: str | None
    driver_id: str | None
    was: Literal["searching", "matched"]


@dataclass(frozen=True)
class Recovery:
    queue: str
    # The last change that the backup holds.
    as_of: datetime
    trips: list[UnsettledTrip]


async def recover(queue: LiveQueue) -> Recovery:
    """It is safe to repeat."""
    await queue.maintenance.recover(_PAUSE_REASON)
    (mark,), _ = await queue.queries.events(1, newest_first=True, types=["backup_restored"])
    trips = []
    for trip_id in mark.get("trip_ids", ()):
        rider_id = None
        with suppress(Refused):
            rider_id = (await queue.queries.trip(trip_id))["rider_id"]
        trips.append(UnsettledTrip(trip_id, rider_id, None, "searching"))
    since = mark["at"] - timedelta(seconds=queue.config.retention_seconds)
    return Recovery(
        queue.name, mark["at"] - timedelta(seconds=mark["seconds"]), trips + await _not_started(queue, since)
    )


async def _not_started(queue: LiveQueue, since: datetime) -> list[UnsettledTrip]:
    """If such a trip did start, a release would offer it again, and a cancel could give its place back."""
    trips = []
    for trip_id in await _matched_since(queue, since):
        # Its record may have expired.
        with suppress(Refused):
            trip = await queue.queries.trip(trip_id)
            if trip["status"] == "matched" and not (trip["started_at"] or trip["completed_at"]):
                trips.append(UnsettledTrip(trip_id, trip["rider_id"], trip["driver_id"], "matched"))
    return trips


async def _matched_since(queue: LiveQueue, since: datetime) -> list[str]:
    """The trips' ids, oldest match first. No key lists matched trips, so the log has to."""
    trip_ids: list[str] = []
    cursor = None
    while True:
        page, cursor = await queue.queries.events(_PAGE, cursor, newest_first=True, types=["offer_accepted"])
        trip_ids += (match["trip_id"] for match in page if match["at"] >= since)
        if cursor is None or page[-1]["at"] < since:
            return list(dict.fromkeys(reversed(trip_ids)))
