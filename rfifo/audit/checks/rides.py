"""Checks on what follows a match: the start, the completion and the final earnings."""

from rfifo.audit.checks.state import AuditState, TripEnd
from rfifo.audit.model.queue import Event


def check_not_ended(audit: AuditState, event: Event) -> None:
    if end := audit.trip_ends.get(event["trip_id"]):
        audit.report(f"the trip had ended ({end.value})")


def check_cancel_tells_of_start(audit: AuditState, event: Event) -> None:
    trip_id = event["trip_id"]
    has_started = bool(audit.started_trips.get(trip_id))
    is_known = has_started or "driver_id" not in event or audit.matches.get(trip_id)
    if is_known and "started" in event:
        audit.expect(event["started"] == has_started, "it is wrong about whether the trip had started")


def note_start(audit: AuditState, event: Event) -> None:
    if audit.queue.rules.get("complete_trips"):
        audit.completable_trips[event["trip_id"]] = True


def note_end_with_no_ride(audit: AuditState, event: Event) -> None:
    is_cancel = event["type"] == "trip_cancelled"
    audit.trip_ends[event["trip_id"]] = TripEnd.CANCELLED if is_cancel else TripEnd.UNFULFILLED


def complete(audit: AuditState, event: Event) -> None:
    trip_id = event["trip_id"]
    # A trip that started under the key may end after that is turned off.
    is_allowed = audit.queue.rules.get("complete_trips") or audit.completable_trips.get(trip_id)
    if _check_driver(audit, event):
        audit.expect(is_allowed, "the queue did not complete trips")
    audit.trip_ends[trip_id] = TripEnd.PAID if "earnings" in event else TripEnd.COMPLETED


def set_earnings(audit: AuditState, event: Event) -> None:
    end = audit.trip_ends.get(event["trip_id"])
    if _check_driver(audit, event) or end:
        audit.expect(end is TripEnd.COMPLETED, "the trip was not completed, or had final earnings")
    audit.trip_ends[event["trip_id"]] = TripEnd.PAID


def _check_driver(audit: AuditState, event: Event) -> bool:
    """Returns whether the trip's match was seen. It may have come before the audit's start."""
    trip_id = event["trip_id"]
    if match := audit.matches.get(trip_id):
        audit.expect(match[0] == event["driver_id"], f"the trip's driver was {match[0]!r}")
    elif trip_id in audit.queue.searches or audit.unseen_tickets <= 1:
        audit.report("the trip had no driver")
    return bool(match)
