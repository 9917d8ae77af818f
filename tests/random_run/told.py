"""What each driver's state must tell them, worked out from the log alone."""

from dataclasses import dataclass
from datetime import datetime

from tests.support.store import as_sent

_NEWS_SECONDS = 60
_OUTCOMES = {
    ("offer_declined", "floor"): "declined_by_floor",
    ("offer_withdrawn", "taken_ahead"): "taken_ahead",
    ("offer_withdrawn", "trip_cancelled"): "cancelled",
}
_UNCHOSEN = ("taken_ahead", "cancelled", "expired", "withdrawn")
_TRIP_FIELDS = ("trip_id", "destination", "earnings", "metadata", "matched_at", "started_at", "completed_at")


@dataclass
class Stay:
    # The match that ended this stay or the one before.
    trip_id: str | None = None
    out_as: str | None = None
    last_offer: dict | None = None
    last_change: dict | None = None


class Told:
    def __init__(self):
        self.stays, self.pause = {}, None
        self._offers, self._held = {}, set()

    def take(self, event):
        if handler := getattr(self, f"_{event['type']}", None):
            handler(event, self.stays.get(event.get("driver_id")))

    def _queue_paused(self, event, _):
        switches = {name: event.get(name, False) for name in ("close", "freeze")}
        since = self.pause["since"] if self.pause else event["at"]
        self.pause = {"reason": event.get("reason"), "since": since, **switches}

    def _queue_resumed(self, *_):
        self.pause = None

    def _driver_joined(self, event, before):
        stay = self.stays[event["driver_id"]] = Stay()
        if before and before.out_as == "matched":
            stay.trip_id = before.trip_id
        if event.get("imported"):
            _change(stay, "imported", event)

    def _driver_rejoined(self, event, stay):
        _change(stay, event.get("reason", "rejoined"), event)

    def _driver_restored(self, event, stay):
        stay.out_as = None
        _change(stay, "restored", event)
        if "trip_id" in event:
            stay.trip_id = None
            _change(stay, "trip_cancelled_place_back", event)

    def _driver_left(self, event, stay):
        if stay.out_as != event["type"]:
            stay.out_as, stay.last_change = event["type"], None

    _driver_removed = _driver_left

    def _trip_cancelled(self, event, stay):
        if stay and stay.trip_id == event["trip_id"]:
            # The log does not say whose token released a trip.
            _change(stay, "released" if event["type"] == "trip_released" else "trip_cancelled", event)
            if stay.out_as == "matched":
                stay.out_as, stay.trip_id = "undone", None
            elif event["type"] == "trip_released":
                stay.trip_id = None

    _trip_released = _trip_cancelled

    def _offer_made(self, event, _):
        self._offers[event["offer_id"]] = event

    def _offer_held(self, event, _):
        self._held.add(event["offer_id"])

    def _offer_accepted(self, event, stay):
        self._held.add(event["offer_id"])
        self._end_offer(event, stay, "matched")
        stay.out_as, stay.trip_id, stay.last_change = "matched", event["trip_id"], None

    def _offer_declined(self, event, stay):
        outcome = _OUTCOMES.get((event["type"], event.get("reason")), event["type"].removeprefix("offer_"))
        if not (outcome == "declined_by_floor" and _is_fresh_news(stay.last_offer, event)):
            self._end_offer(event, stay, outcome)

    _offer_expired = _offer_withdrawn = _offer_declined

    def _end_offer(self, event, stay, outcome):
        made = self._offers[event["offer_id"]]
        stay.last_offer = {
            "id": event["offer_id"],
            **{name: made[name] for name in ("trip_id", "destination", "earnings")},
            "ended_at": event["at"],
            "accepted": event["offer_id"] in self._held,
            "outcome": outcome,
        }


def _change(stay, kind, event):
    stay.last_change = {"kind": kind, "at": event["at"]}


def _is_fresh_news(last_offer, event):
    if not last_offer or last_offer["outcome"] not in _UNCHOSEN:
        return False
    age = datetime.fromisoformat(event["at"]) - datetime.fromisoformat(last_offer["ended_at"])
    return abs(age.total_seconds()) < _NEWS_SECONDS


async def drivers_are_told_what_the_log_says(airport, queue, drivers):
    config = queue.live.config
    for driver in filter(None, drivers):
        stay, sent = queue.told.stays[driver["driver_id"]], as_sent(driver)
        if change := sent["last_change"]:
            airport.reached[f"told: {change['kind']}"] += 1
            change["kind"] = change["kind"].partition("_by_")[0]
        if sent["last_offer"]:
            airport.reached[f"told: {sent['last_offer']['outcome']}"] += 1
        told = (sent["pause"], sent["last_offer"], sent["last_change"])
        assert told == (queue.told.pause, stay.last_offer, stay.last_change), driver["driver_id"]

        in_line = driver["position"] is not None
        assert (driver["declines_left"] is not None) == (in_line and config.decline_limit > 0)
        is_absent = in_line and driver["reason"] not in (None, "break")
        assert (driver["grace_seconds_left"] is not None) == is_absent
        assert (driver["trip"] is not None) == (stay.out_as == "matched")
        if driver["trip"]:
            trip = await queue.trip(stay.trip_id)
            assert [driver["trip"][name] for name in _TRIP_FIELDS] == [trip[name] for name in _TRIP_FIELDS]
