"""The table `stays`: a row for each time that a driver stood in line.

A move to the tail does not end a stay. Nor does a match or a removal that is undone by giving the place back.
"""

from datetime import datetime, timedelta

from rfifo.dispatch.store.rules import STANDARD
from rfifo.export.sources.record import Event, Record, time_of
from rfifo.export.tables.following import Following, Handlers
from rfifo.export.tables.stay import Outcome, Stay

# A checkpoint lists the line at least this often.
_LONGEST_UNSEEN = timedelta(days=1)
_CLOCK_SLACK = timedelta(seconds=1)


class Stays(Following[Stay]):
    def __init__(self, record: Record, driver_id: str | None) -> None:
        super().__init__(Stay, record, driver_id)
        self._start_history()

    def _start_history(self) -> None:
        self._latest: dict[str, Stay] = {}
        self._by_trip: dict[str, Stay] = {}
        # Every driver in line has a stay here.
        self._knows_line = False

    def _handlers(self) -> Handlers:
        return {
            "driver_joined": self._joined,
            "driver_rejoined": self._rejoined,
            "driver_restored": self._restored,
            "driver_left": self._left,
            "driver_removed": self._left,
            "break_ended": self._break_ended,
            "products_set": self._products_set,
            "offer_made": self._offered,
            "offer_declined": self._declined,
            "offer_expired": self._expired,
            "offer_accepted": self._matched,
            "trip_started": self._trip_started,
            "trip_completed": self._trip_completed,
            "trip_cancelled": self._trip_lost,
            "trip_released": self._trip_lost,
            "queue_deleted": self._queue_deleted,
            "queue_configured": self._configured,
            "checkpoint": self._checkpoint,
            "checkpoint_part": self._checkpoint,
        }

    def _new(self, driver_id: str, at: datetime | None) -> Stay:
        stay = self._latest[driver_id] = Stay(driver_id, at, partial=at is None)
        self._begin(stay, at)
        return stay

    def _in_line(self, driver_id: str) -> Stay:
        """For a driver whom an event shows to be in line."""
        stay = self._latest.get(driver_id)
        if stay and stay.outcome == "unknown":
            stay.outcome, stay.ended = "waiting", None
        return stay if stay and not stay.ended else self._new(driver_id, None)

    def _joined(self, event: Event) -> Stay:
        stay = self._new(event["driver_id"], time_of(event))
        stay.joined_position, stay.products = event["position"], event.get("products") or [STANDARD]
        if event.get("imported"):
            stay.imported, stay.joined_at = True, time_of(event) - timedelta(seconds=event["waited_seconds"])
        return stay

    def _rejoined(self, event: Event) -> None:
        self._in_line(event["driver_id"]).rejoins += 1

    def _restored(self, event: Event) -> None:
        stay = self._latest.get(event["driver_id"])
        # A driver whom an operator puts back keeps their trip, so they now wait for another. A settled stay
        # may have been written already.
        if stay is None or stay.outcome == "matched" or self._is_settled(stay, time_of(event)):
            stay = self._joined(event)
            stay._began_restored = True
        stay.outcome, stay.ended, stay.ended_at, stay.wait_seconds = "waiting", None, None, None
        stay.trip_id = stay.product = None
        stay.restores += 1

    def _left(self, event: Event) -> None:
        # One who is matched, or has left, can also leave or be removed.
        stay = self._latest.get(event["driver_id"])
        if stay and stay.ended_at:
            stay.ended = max(time_of(event), stay.ended or stay.ended_at)
        elif stay or not self._knows_line:
            outcome: Outcome = "removed" if event["type"] == "driver_removed" else event["reason"]
            _end(self._in_line(event["driver_id"]), outcome, time_of(event))

    def _break_ended(self, event: Event) -> None:
        stay = self._in_line(event["driver_id"])
        stay.breaks += 1
        stay.break_seconds = round(stay.break_seconds + event["seconds"], 3)

    def _products_set(self, event: Event) -> None:
        self._in_line(event["driver_id"]).products = event["products"]

    def _offered(self, event: Event) -> None:
        stay = self._in_line(event["driver_id"])
        stay.offers += 1
        stay._offer = event

    def _declined(self, event: Event) -> None:
        stay = self._in_line(event["driver_id"])
        stay.declined += 1
        stay.declined_by_floor += event.get("reason") == "floor"

    def _expired(self, event: Event) -> None:
        self._in_line(event["driver_id"]).expired += 1

    def _matched(self, event: Event) -> None:
        stay, at = self._in_line(event["driver_id"]), time_of(event)
        offer, joined_at = stay._offer, at - timedelta(seconds=event["waited_seconds"])
        if stay.partial and stay.joined_at and joined_at > stay.joined_at + _CLOCK_SLACK:
            # They left and joined again in a gap.
            stay.outcome, stay.ended = "unknown", at
            stay = self._new(stay.driver_id, None)
        stay.joined_at = stay.joined_at or joined_at
        _end(stay, "matched", at)
        if not stay._began_restored:
            # The queue's own clock never steps back.
            stay.wait_seconds = event["waited_seconds"]
        stay.trip_id, self._by_trip[event["trip_id"]] = event["trip_id"], stay
        if offer and offer["offer_id"] == event["offer_id"]:
            stay.product = offer.get("product", STANDARD)
            stay.earnings, stay.net_earnings = offer.get("earnings"), offer["net_earnings"]

    def _trip_started(self, event: Event) -> None:
        if stay := self._by_trip.get(event["trip_id"]):
            stay._has_started, stay.ended = True, self._rules.ride_ends_by(time_of(event))

    def _trip_completed(self, event: Event) -> None:
        if stay := self._by_trip.get(event["trip_id"]):
            stay._has_started, stay.ended = True, time_of(event)

    def _trip_lost(self, event: Event) -> None:
        stay = self._by_trip.get(event["trip_id"])
        # With no driver, it is a later trip of the same id.
        if stay and stay.driver_id == event.get("driver_id"):
            del self._by_trip[event["trip_id"]]
            stay.outcome = "released" if event["type"] == "trip_released" else "trip_cancelled"
            stay.ended, stay.earnings, stay.net_earnings = time_of(event), None, None

    def _queue_deleted(self, event: Event) -> None:
        for stay in self._latest.values():
            if not stay.ended:
                _end(stay, "queue_deleted", time_of(event))
        self._start_history()

    def _configured(self, event: Event) -> None:
        self._rules.take(event)
        self._knows_line |= event["seq"] == 1

    def _checkpoint(self, event: Event) -> None:
        self._rules.take(event)
        for driver_id, _ in event.get("line", ()):
            self._in_line(driver_id)
        self._knows_line |= event.get("last", True)

    def _lose_track(self, at: datetime) -> None:
        self._knows_line = False
        for stay in self._latest.values():
            if not stay.ended:
                stay.outcome, stay.ended, stay.partial = "unknown", at + _LONGEST_UNSEEN, True
        for stay in self._by_trip.values():
            stay.partial |= not (stay._has_started or self._is_settled(stay, at))

    def _finish(self, row: Stay) -> bool:
        for known, key in ((self._latest, row.driver_id), (self._by_trip, row.trip_id or "")):
            if known.get(key) is row:
                del known[key]
        is_wanted = self._driver_id in (None, row.driver_id)
        if is_wanted:
            self._work_out_payoff(row)
        return is_wanted

    def _work_out_payoff(self, stay: Stay) -> None:
        if not (stay.joined_at and stay.ended_at) or stay.wait_seconds is None:
            return
        products = [stay.product] if stay.product else stay.products or [STANDARD]
        stay.cost_per_hour = self._rules.mean_cost_per_hour(products, stay.joined_at, stay.ended_at)
        worth = stay.net_earnings if stay.outcome == "matched" else 0
        if stay.cost_per_hour is None:
            self._record.warn(
                "some stays have no payoff, since the log lacks the drivers' cost. A queue that an older "
                "version set up logs it from its next change of rules."
            )
        elif worth is not None:
            stay.payoff = round(worth - stay.cost_per_hour * stay.wait_seconds / 3600, 6)


def _end(stay: Stay, outcome: Outcome, at: datetime) -> None:
    stay.outcome, stay.ended, stay.ended_at, stay._offer = outcome, at, at, None
    if stay.joined_at:
        stay.wait_seconds = max(0.0, (at - stay.joined_at).total_seconds())
