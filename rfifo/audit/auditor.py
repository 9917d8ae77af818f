"""Takes the log one event at a time: checks each against the state so far, then applies it as logged."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime

from rfifo.archive.period import ALL_TIME, Period
from rfifo.audit.checkpoints import Checkpoints, check_against
from rfifo.audit.checks import history
from rfifo.audit.checks.state import AuditState
from rfifo.audit.checks.table import BETWEEN_EVENTS, MISFIT, check_and_apply
from rfifo.audit.findings import Findings, Violation
from rfifo.audit.model.queue import Event, QueueState, milliseconds_of

__all__ = ["Auditor", "Findings", "Violation", "audit"]


def audit(events: Iterable[Event], period: Period = ALL_TIME) -> Findings:
    auditor = Auditor()
    for event in events if period == ALL_TIME else auditor.within(period, events):
        auditor.take(event)
    return auditor.finish()


class Auditor:
    """It starts at the log's first event, or else at the first whole checkpoint."""

    def __init__(self) -> None:
        self._audit = AuditState()
        self._checkpoints = Checkpoints()

    @property
    def findings(self) -> Findings:
        return self._audit.findings

    @property
    def state(self) -> QueueState:
        return self._audit.queue

    @property
    def knows_the_queue(self) -> bool:
        """Until it does, events are passed over."""
        return self._audit.start_seq is not None

    def take(self, event: Event) -> None:
        audit = self._audit
        if audit.start_seq is None and not self._start_at(event):
            return
        audit.move_to(event)
        findings = audit.findings
        if not findings.events:
            findings.first_seq, findings.first_at = audit.start_seq, event.get("at")
        findings.events += 1
        findings.last_at = event.get("at")
        try:
            if audit.previous:
                for check in BETWEEN_EVENTS:
                    check(audit, event)
                if logged := self._checkpoints.take(event):
                    check_against(audit, logged)
            check_and_apply(audit, event)
        except MISFIT as error:
            audit.report(f"does not fit the events before it ({error!r})")

    def learn(self, event: Event) -> list[Violation]:
        """Takes an event that must not count toward the findings. Returns what is wrong with it."""
        audit, scratch = self._audit, Findings()
        kept, audit.findings = audit.findings, scratch
        audit.draws.count = False
        self.take(event)
        audit.findings, audit.draws.count = kept, True
        return scratch.violations

    def within(self, period: Period, events: Iterable[Event]) -> Iterator[Event]:
        """Learns from the events before the period, and yields those from its start to its end."""
        has_begun = False
        for event in events:
            moment = datetime.fromisoformat(event["at"])
            if moment >= period.until:
                return
            # The clock may step back.
            has_begun |= moment >= period.since
            if has_begun:
                yield event
            else:
                self.learn(event)

    def start_again(self) -> None:
        """For a break in the log. It forgets the queue, and keeps the findings."""
        self._audit = AuditState(findings=self._audit.findings, draws=self._audit.draws)
        self._checkpoints = Checkpoints()

    def finish(self) -> Findings:
        """Call it after the last event. Only then do the findings say who was favoured."""
        self.findings.favoured = self._audit.draws.favoured()
        return self.findings

    def _start_at(self, event: Event) -> bool:
        try:
            logged = self._checkpoints.take(event)
        except MISFIT:
            return False
        if logged:
            self._audit.queue = logged
            history.renew_the_line(self._audit)
        elif event["seq"] != 1:
            return False
        self._audit.start_seq = self._audit.unseen_tickets = event["seq"]
        with suppress(*MISFIT):
            self._audit.start_ms = self._audit.aged_ms = milliseconds_of(event)
            history.note_rules(self._audit, event)
        return True
