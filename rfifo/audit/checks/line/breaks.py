"""Checks that no place gets more time on breaks than the rules allow, and that no break is cut short."""

from rfifo.audit.checks.line.pauses import uptime
from rfifo.audit.checks.state import AuditState
from rfifo.audit.model.absence import OpenBreak
from rfifo.audit.model.queue import Event


def start(audit: AuditState, event: Event) -> None:
    """For any absence."""
    check_has_ended(audit, event)
    if event["reason"] != "break":
        return
    driver_id, granted_ms = event["driver_id"], round(event["break_seconds_left"] * 1000)
    audit.expect(driver_id not in audit.queue.holding, "the driver kept an offer through a break")
    audit.expect(
        0 < granted_ms <= _unspent(audit, driver_id), "the driver had not so much time for breaks left"
    )
    audit.breaks[driver_id] = OpenBreak(uptime(audit, event), granted_ms, granted_ms)


def end(audit: AuditState, event: Event) -> None:
    driver_id, logged_ms = event["driver_id"], round(event["seconds"] * 1000)
    audit.expect(driver_id in audit.queue.away, "the driver was not away")
    ticket = audit.queue.line.tickets[driver_id]
    audit.break_ms_used[ticket] = (audit.break_ms_used.get(ticket) or 0) + logged_ms
    # It may have begun before the audit's start.
    if not (known := audit.breaks.pop(driver_id, None)):
        return
    lasted_ms = max(0, uptime(audit, event) - known.since)
    audit.expect(logged_ms <= known.most_ms, "the break was longer than the allowance")
    if event.get("ran_out"):
        audit.expect(known.least_ms <= logged_ms <= lasted_ms, "the break had not run out")
    else:
        audit.expect(logged_ms == lasted_ms, f"the break had lasted {lasted_ms / 1000:g} seconds")


def check_has_ended(audit: AuditState, event: Event) -> None:
    audit.expect(not audit.breaks.pop(event["driver_id"], None), "the driver's break had not ended")


def note_rules(audit: AuditState, _: Event) -> None:
    for driver_id, known in audit.breaks.items():
        known.most_ms = max(known.most_ms, _unspent(audit, driver_id))


def carry_to_new_place(audit: AuditState, event: Event) -> None:
    """Before a driver in line goes to the tail, or back to an earlier place."""
    driver_id, ticket = event["driver_id"], event["ticket" if "ticket" in event else "seq"]
    if used_ms := _used(audit, driver_id):
        audit.break_ms_used[ticket] = max(used_ms, audit.break_ms_used.get(ticket) or 0)
    # The earlier place's own breaks may shorten this one.
    if "ticket" in event and (known := audit.breaks.get(driver_id)):
        known.least_ms = 0


def _used(audit: AuditState, driver_id: str) -> int:
    return audit.break_ms_used.get(audit.queue.line.tickets.get(driver_id, 0)) or 0


def _unspent(audit: AuditState, driver_id: str) -> int:
    return int(audit.queue.rules.get("break_ms", 0)) - _used(audit, driver_id)
