"""The table `trips`: a row for each request."""

from datetime import datetime, timedelta

from rfifo.dispatch.store.rules import STANDARD
from rfifo.export.sources.record import Event, Record, time_of
from rfifo.export.tables.demand import Demand
from rfifo.export.tables.following import Following, Handlers
from rfifo.export.tables.trip import Outcome, Trip


class Trips(Following[Trip]):
    def __init__(self, record: Record, driver_id: str | None) -> None:
        super().__init__(Trip, record, driver_id)
        self._start_history()

    def _start_history(self) -> None:
        self._latest: dict[str, Trip] = {}
        self._demand = Demand(self._rules)

    def _handlers(self) -> Handlers:
        return {
            "trip_requested": self._requested,
            "trip_waiting": self._searching,
            "offer_made": self._offered,
            "offer_declined": self._declined,
            "offer_expired": self._expired,
            "offer_accepted": self._matched,
            "trip_released": self._released,
            "trip_started": self._started,
            "trip_completed": self._completed,
            "earnings_set": self._paid,
            "trip_cancelled": self._cancelled,
            "trip_unfulfilled": self._unfulfilled,
            "backup_restored": self._backup_restored,
            "queue_deleted": self._queue_deleted,
            "queue_configured": self._rules.take,
            "checkpoint": self._rules.take,
            "checkpoint_part": self._rules.take,
        }

    def _requested(self, event: Event) -> None:
        trip_id, at = event["trip_id"], time_of(event)
        trip = self._latest[trip_id] = Trip(trip_id, at, event.get("rider_id"))
        _take_terms(trip, event)
        self._demand.note(trip, at)
        self._begin(trip, at)

    def _trip_of(self, event: Event) -> Trip:
        trip = self._latest.get(event["trip_id"])
        if trip is None:
            trip = self._latest[event["trip_id"]] = Trip(event["trip_id"], partial=True)
            self._begin(trip, None)
        if self._driver_id and event.get("driver_id") == self._driver_id:
            trip._is_drivers = True
        return trip

    def _searching(self, event: Event) -> Trip:
        trip = self._trip_of(event)
        if trip.ended:
            trip.outcome, trip.ended = "searching", None
            trip.driver_id = trip.matched_at = trip.match_seconds = None
        return trip

    def _offered(self, event: Event) -> None:
        trip = self._searching(event)
        trip.offers += 1
        if trip.earnings is None:
            _take_terms(trip, event)

    def _declined(self, event: Event) -> None:
        self._trip_of(event).declined += 1

    def _expired(self, event: Event) -> None:
        self._trip_of(event).expired += 1

    def _matched(self, event: Event) -> None:
        trip, at = self._trip_of(event), time_of(event)
        trip.outcome, trip.driver_id, trip.match_seconds = (
            "matched",
            event["driver_id"],
            event["match_seconds"],
        )
        trip.matched_at = trip.ended = at
        trip.requested_at = trip.requested_at or at - timedelta(seconds=event["match_seconds"])

    def _released(self, event: Event) -> None:
        self._searching(event).releases += 1

    def _started(self, event: Event) -> None:
        trip = self._trip_of(event)
        trip.outcome, trip.driver_id = "matched", event["driver_id"]
        trip.started_at = time_of(event)
        trip.ended = self._rules.ride_ends_by(trip.started_at)

    def _completed(self, event: Event) -> None:
        self._paid(event).completed_at = time_of(event)

    def _paid(self, event: Event) -> Trip:
        trip = self._trip_of(event)
        trip.outcome, trip.driver_id = "matched", event["driver_id"]
        trip.final_earnings, trip.ended = event.get("earnings"), time_of(event)
        return trip

    def _cancelled(self, event: Event) -> None:
        trip = self._trip_of(event)
        trip.driver_id, trip.cancel_reason = event.get("driver_id"), event.get("reason")
        _close(trip, "cancelled", event)

    def _unfulfilled(self, event: Event) -> None:
        trip = self._searching(event)
        trip.reason = event["reason"]
        _close(trip, "unfulfilled", event)

    def _backup_restored(self, event: Event) -> None:
        for trip_id in event.get("trip_ids", ()):
            self._trip_of({"trip_id": trip_id}).partial = True

    def _queue_deleted(self, event: Event) -> None:
        for trip in self._latest.values():
            if not trip.ended:
                _close(trip, "queue_deleted", event)
        self._latest.clear()

    def _lose_track(self, at: datetime) -> None:
        for trip in self._latest.values():
            if not trip.ended:
                trip.outcome, trip.ended, trip.partial = "unknown", at, True
            elif _awaits_more(trip) and not self._is_settled(trip, at):
                trip.partial = True

    def _finish(self, row: Trip) -> bool:
        if self._latest.get(row.trip_id) is row:
            del self._latest[row.trip_id]
        self._demand.judge(row)
        return row._is_drivers or self._driver_id is None


def _awaits_more(trip: Trip) -> bool:
    """A match that has not started, or a ride whose completion is awaited."""
    return trip.outcome == "matched" and not trip.completed_at and trip.ended != trip.started_at


def _take_terms(trip: Trip, event: Event) -> None:
    trip.product, trip.destination = event.get("product", STANDARD), event.get("destination")
    trip.earnings, trip.duration_minutes = event.get("earnings"), event.get("duration_minutes")
    trip.net_earnings, trip.pickup_zone = event["net_earnings"], event.get("pickup_zone")


def _close(trip: Trip, outcome: Outcome, event: Event) -> None:
    trip.outcome = outcome
    trip.closed_at = trip.ended = time_of(event)
