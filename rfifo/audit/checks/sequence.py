"""Checks on how one event follows another."""

from rfifo.audit.checks.state import AuditState
from rfifo.audit.checks.trips import check_nothing_stands_still
from rfifo.audit.model.queue import Event


def check_number(audit: AuditState, event: Event) -> None:
    before = audit.previous["seq"]
    if event["seq"] != before + 1:
        audit.report(f"follows event {before}: events are missing or moved")


def check_last_script_finished(audit: AuditState, event: Event) -> None:
    """A script's events share one time, and it leaves no trip standing that could move on."""
    if event["at"] != audit.previous["at"]:
        check_nothing_stands_still(audit, event)
