"""Checks that a banned driver gets no place."""

from rfifo.audit.checks.state import AuditState
from rfifo.audit.model.queue import Event, milliseconds_of


def check_not_banned(audit: AuditState, event: Event) -> None:
    if ends_ms := audit.queue.bans.get(event["driver_id"]):
        audit.expect(milliseconds_of(event) >= ends_ms, "the driver was banned")


def impose(audit: AuditState, event: Event) -> None:
    if "ban_seconds" in event:
        audit.queue.bans[event["driver_id"]] = milliseconds_of(event) + round(event["ban_seconds"] * 1000)
        audit.banned[event["driver_id"]] = True


def lift(audit: AuditState, event: Event) -> None:
    audit.queue.bans.pop(event["driver_id"], None)
    audit.banned[event["driver_id"]] = True


def step_clock_back(audit: AuditState, event: Event) -> None:
    for driver_id in audit.queue.bans:
        audit.queue.bans[driver_id] -= round(event["seconds"] * 1000)
