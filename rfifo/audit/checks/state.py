"""All that an audit knows between one event and the next."""

from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from rfifo.audit.favour.draws import Draws
from rfifo.audit.findings import Findings, Violation
from rfifo.audit.model.absence import OpenBreak, Uptime
from rfifo.audit.model.queue import Event, Floors, QueueState, Search
from rfifo.audit.model.recent import Recent


class FloorVerdict(NamedTuple):
    """What the driver's floors should make of an offer."""

    declines: bool
    # The floor that declines it, if that is known.
    floor: float | None = None


class TripEnd(Enum):
    CANCELLED = "cancelled"
    UNFULFILLED = "unfulfilled"
    COMPLETED = "completed"
    PAID = "completed, with final earnings"


@dataclass(slots=True)
class AuditState:
    queue: QueueState = field(default_factory=QueueState)
    findings: Findings = field(default_factory=Findings)
    event: Event = field(default_factory=dict)
    previous: Event = field(default_factory=dict)
    draws: Draws = field(default_factory=Draws)
    # The event from which the queue is known.
    start_seq: int | None = None

    # The rest is history, which no checkpoint holds. history.py says for how long it is kept.
    ticket_holders: Recent[int, str] = field(default_factory=Recent)
    # By driver out of the line: when they left it or released their trip, in milliseconds.
    out_since: Recent[str, int] = field(default_factory=Recent)
    # Whether they have been banned meanwhile.
    banned: Recent[str, bool] = field(default_factory=Recent)
    # By the number of its event: who lost a place through absence, and its ticket.
    losses: Recent[int, tuple[str, int]] = field(default_factory=Recent)
    # By driver: the last event by which they gave up a place or were removed, and that of their last match.
    forfeits: Recent[str, int] = field(default_factory=Recent)
    last_matches: Recent[str, int] = field(default_factory=Recent)
    # Whoever else is out of the line has been so since this time at the latest.
    start_ms: int = 0
    # Who held a ticket below this one may be unknown, because it was given up before the audit's start.
    unseen_tickets: int = 0
    # When history was last aged, and the longest time for which any rules have kept a claim open.
    aged_ms: int = 0
    longest_claim_ms: int = 0
    # By driver who has joined, or set their floors, since the audit's start.
    floors: Recent[str, Floors] = field(default_factory=Recent)
    # Of the offer that was made last. None if the log does not settle it.
    floor_verdict: FloorVerdict | None = None
    # By driver in line: the floor that they set while there was no decline limit.
    free_floors: dict[str, float] = field(default_factory=dict)
    uptime: Uptime = field(default_factory=Uptime)
    # By driver, the breaks begun since the audit's start. By ticket, how long those that ended were.
    breaks: dict[str, OpenBreak] = field(default_factory=dict)
    break_ms_used: Recent[int, int] = field(default_factory=Recent)
    # By trip: its driver, and its search as it ended.
    matches: Recent[str, tuple[str, Search]] = field(default_factory=Recent)
    started_trips: Recent[str, bool] = field(default_factory=Recent)
    # Those that started under `complete_trips`.
    completable_trips: Recent[str, bool] = field(default_factory=Recent)
    trip_ends: Recent[str, TripEnd] = field(default_factory=Recent)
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
        self.findings.add(Violation(event["id"], event["seq"], event["type"], message))
