"""All that an audit knows between one event and the next."""

from dataclasses import dataclass, field

from rfifo.audit.findings import Findings, Violation
from rfifo.audit.model.queue import Event, QueueState, Search


@dataclass(slots=True)
class AuditState:
    queue: QueueState = field(default_factory=QueueState)
    findings: Findings = field(default_factory=Findings)
    event: Event = field(default_factory=dict)
    previous: Event = field(default_factory=dict)
    # The event from which the queue is known.
    start_seq: int | None = None

    # The rest is history, which no checkpoint holds.
    ticket_holders: dict[int, str] = field(default_factory=dict)
    # By driver out of the line: when they left it or released their trip, in milliseconds.
    out_since: dict[str, int] = field(default_factory=dict)
    # Those of them who have been banned meanwhile.
    banned: set[str] = field(default_factory=set)
    # Whoever else is out of the line has been so since this time at the latest.
    start_ms: int = 0
    # By driver in line: the floor that they set while there was no decline limit.
    free_floors: dict[str, float] = field(default_factory=dict)
    # By trip: its driver, and its search as it ended.
    matches: dict[str, tuple[str, Search]] = field(default_factory=dict)
    started_trips: set[str] = field(default_factory=set)
    # Trips with an offer open, which the script under way must still give another, or a match.
    owed_trips: set[str] = field(default_factory=set)
    trips_reported_idle: set[str] = field(default_factory=set)

    def move_to(self, event: Event) -> None:
        self.previous, self.event = self.event, event

    def expect(self, holds: object, message: str) -> None:
        if not holds:
            self.report(message)

    def report(self, message: str) -> None:
        """Lays a violation at the current event."""
        event = self.event
        self.findings.violations.append(Violation(event["id"], event["seq"], event["type"], message))
