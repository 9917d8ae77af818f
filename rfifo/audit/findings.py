"""What an audit reports."""

from dataclasses import dataclass, field

# A broken log can have a violation in every event. Those after this many are only counted.
MAX_VIOLATIONS = 10_000


@dataclass(frozen=True)
class Violation:
    id: str
    seq: int
    type: str
    message: str


@dataclass(frozen=True)
class Favoured:
    """A driver who got more of a bin's contested offers than chance explains.

    An offer is contested if cancels, declines made for others or exclusions much raised its driver's chance.
    """

    driver_id: str
    product: str
    # None under a mechanism that has no bins.
    bin: int | None
    # The stretch of the log in which the evidence is strongest.
    first_seq: int
    last_seq: int
    since: str
    until: str
    # Its contested offers of like trips in that bin, those that the driver got, and their fair share.
    contested: int
    offers: int
    expected: float
    # How often other drivers lost their chance at the offers that this one got, in each way.
    cancelled: int
    declined_for: int
    excluded: int
    # At most this is the chance that an honest log, of this length, shows as much for any driver.
    p_value: float
    # The first of the driver's offers' trips.
    trip_ids: list[str]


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
    violations_left_out: int = 0
    favoured: list[Favoured] = field(default_factory=list)

    def add(self, violation: Violation) -> None:
        if len(self.violations) < MAX_VIOLATIONS:
            self.violations.append(violation)
        else:
            self.violations_left_out += 1
