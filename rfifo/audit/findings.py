"""What an audit reports."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Violation:
    id: str
    seq: int
    type: str
    message: str


@dataclass
class Findings:
    """`first_seq` is where the audit began: None if the log has neither its beginning nor a checkpoint."""

    events: int = 0
    offers: int = 0
    first_seq: int | None = None
    violations: list[Violation] = field(default_factory=list)
    # The `seq` of each `backup_restored`. The log lacks what happened between that backup and the event.
    restores: list[int] = field(default_factory=list)
    # The times of the first and the last event that were checked.
    first_at: str | None = None
    last_at: str | None = None
