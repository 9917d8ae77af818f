"""The clock that drivers' absences run on, and their breaks."""

from dataclasses import dataclass

from rfifo.audit.model.queue import Event, milliseconds_of


@dataclass(slots=True)
class Uptime:
    """The log's time in milliseconds, less every outage and freeze. Only differences mean anything."""

    behind_ms: int = 0
    frozen_at: int | None = None
    # After a freeze, no place may be lost before this.
    spared_until: int | None = None

    def at(self, event: Event, *, frozen: bool) -> int:
        if not frozen:
            return milliseconds_of(event) - self.behind_ms
        # The audit may have started during the freeze.
        if self.frozen_at is None:
            self.frozen_at = milliseconds_of(event) - self.behind_ms
        return self.frozen_at

    def thaw(self, event: Event, spared_ms: int) -> None:
        stood_at = self.at(event, frozen=True)
        self.behind_ms, self.frozen_at = milliseconds_of(event) - stood_at, None
        self.spared_until = stood_at + spared_ms


@dataclass(slots=True)
class OpenBreak:
    since: int
    # How long it lasts at least if it runs out, and how long it may last at most.
    least_ms: int
    most_ms: int
