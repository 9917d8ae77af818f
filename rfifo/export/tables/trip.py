"""A row of `trips`."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from rfifo.dispatch.store.stored.records import UnfulfilledReason
from rfifo.export.tables.following import Followed

Outcome = Literal["matched", "cancelled", "unfulfilled", "searching", "queue_deleted", "unknown"]


@dataclass(slots=True, eq=False)
class Trip(Followed):
    """The trace reader knows these names. It plays `earnings`, which are those that were offered."""

    trip_id: str
    requested_at: datetime | None = None
    rider_id: str | None = None
    product: str | None = None
    pickup_zone: str | None = None
    destination: str | None = None
    earnings: float | None = None
    duration_minutes: float | None = None
    net_earnings: float | None = None
    outcome: Outcome = "searching"
    reason: UnfulfilledReason | None = None
    cancel_reason: str | None = None
    driver_id: str | None = None
    matched_at: datetime | None = None
    match_seconds: float | None = None
    started_at: datetime | None = None
    completed_at: datetime | None = None
    final_earnings: float | None = None
    closed_at: datetime | None = None
    offers: int = 0
    declined: int = 0
    expired: int = 0
    releases: int = 0
    no_demand: bool = False
    # It was offered to the driver who was asked for.
    _is_drivers: bool = False
    _awaits_judging: bool = False
