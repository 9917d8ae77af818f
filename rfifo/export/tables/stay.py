"""A row of `stays`."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from rfifo.export.sources.record import Event
from rfifo.export.tables.following import Followed

Outcome = Literal[
    "matched",
    "trip_cancelled",
    "released",
    "left",
    "grace_expired",
    "removed",
    "waiting",
    "queue_deleted",
    "unknown",
]


@dataclass(slots=True, eq=False)
class Stay(Followed):
    driver_id: str
    joined_at: datetime | None = None
    joined_position: int | None = None
    imported: bool = False
    products: list[str] | None = None
    outcome: Outcome = "waiting"
    ended_at: datetime | None = None
    wait_seconds: float | None = None
    offers: int = 0
    declined: int = 0
    declined_by_floor: int = 0
    expired: int = 0
    rejoins: int = 0
    restores: int = 0
    breaks: int = 0
    break_seconds: float = 0.0
    trip_id: str | None = None
    product: str | None = None
    earnings: float | None = None
    net_earnings: float | None = None
    cost_per_hour: float | None = None
    payoff: float | None = None
    # The last `offer_made`, while the driver is in line.
    _offer: Event | None = None
    _has_started: bool = False
    # It began with a place that was given back, so the service counts its wait from an earlier join.
    _began_restored: bool = False
