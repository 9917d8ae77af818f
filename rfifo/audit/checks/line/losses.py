"""Checks that a restore of all lost places gives each driver the very place that their absence cost them."""

from rfifo.audit.checks.state import AuditState
from rfifo.audit.model.queue import Event


def note_departure(audit: AuditState, event: Event) -> None:
    """Before the driver is taken out of the line."""
    driver_id = event["driver_id"]
    if event["reason"] != "grace_expired":
        note_forfeit(audit, event)
    elif ticket := audit.queue.line.tickets.get(driver_id):
        audit.expect(event.get("ticket", ticket) == ticket, "it names another place than the driver's")
        audit.losses[event["seq"]] = driver_id, ticket


def note_forfeit(audit: AuditState, event: Event) -> None:
    audit.forfeits[event["driver_id"]] = event["seq"]


def note_match(audit: AuditState, event: Event) -> None:
    audit.last_matches[event["driver_id"]] = event["seq"]


def check_restore(audit: AuditState, event: Event) -> None:
    driver_id, ticket = event["driver_id"], event["ticket"]
    if "trip_id" in event:
        # The match is undone.
        audit.last_matches.pop(driver_id)
    if (lost_seq := event.get("lost_seq")) is None:
        return
    if lost_seq > (audit.start_seq or 0):
        is_theirs = audit.losses.get(lost_seq) == (driver_id, ticket)
        audit.expect(is_theirs, "the driver did not lose that place through absence")
    ended_at = max(audit.forfeits.get(driver_id) or 0, audit.last_matches.get(driver_id) or 0)
    audit.expect(ended_at < lost_seq, "the driver has since been matched or removed, or has given up a place")
    is_ahead = ticket < audit.queue.line.tickets.get(driver_id, event["seq"])
    audit.expect(is_ahead, "the driver had that place already, or a better one")
