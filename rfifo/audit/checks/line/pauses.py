"""Checks on what a pause closes and freezes."""

from rfifo.audit.checks.state import AuditState
from rfifo.audit.model.queue import Event


def uptime(audit: AuditState, event: Event) -> int:
    return audit.uptime.at(event, frozen=audit.queue.frozen)


def set_switches(audit: AuditState, event: Event) -> None:
    """For a pause or a resume."""
    queue, was_frozen = audit.queue, audit.queue.frozen
    queue.closed, queue.frozen = event.get("close", False), event.get("freeze", False)
    if queue.frozen:
        uptime(audit, event)
    elif was_frozen:
        audit.uptime.thaw(event, queue.rules["away_after_ms"] or queue.rules["offer_ms"])


def note_outage(audit: AuditState, event: Event) -> None:
    audit.uptime.behind_ms += round(event["seconds"] * 1000)


def step_clock_back(audit: AuditState, event: Event) -> None:
    audit.uptime.behind_ms -= round(event["seconds"] * 1000)


def check_line_is_open(audit: AuditState, event: Event) -> None:
    audit.expect(not audit.queue.closed or event.get("imported"), "the line was closed")


def check_silence(audit: AuditState, event: Event) -> None:
    # A break that ends shows a silence that was there before.
    if event["reason"] == "silent" and audit.previous.get("type") != "break_ended":
        _expect_clocks_running(audit)


def check_miss(audit: AuditState, event: Event) -> None:
    if event.get("missed"):
        _expect_clocks_running(audit)


def check_loss(audit: AuditState, event: Event) -> None:
    if event.get("reason") != "grace_expired":
        return
    _expect_clocks_running(audit)
    if (spared_until := audit.uptime.spared_until) and not audit.queue.frozen:
        audit.expect(
            uptime(audit, event) >= spared_until, "the driver had no time to report after the freeze"
        )


def _expect_clocks_running(audit: AuditState) -> None:
    audit.expect(not audit.queue.frozen, "the clocks of absence were frozen")
