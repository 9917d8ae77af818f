"""What the audit of an archive reports."""

from dataclasses import dataclass, field
from typing import Literal

from rfifo.audit.findings import MAX_VIOLATIONS, Findings, Violation
from rfifo.printable import printable

Kind = Literal[
    "changed", "missing", "added", "reordered", "gap", "fork", "signature", "head", "version", "rule"
]


@dataclass(frozen=True)
class Fault:
    """A violation in an archive. It names as much of the event as is known."""

    kind: Kind
    file: str
    message: str
    seq: int | None
    id: str | None
    type: str | None


@dataclass(frozen=True)
class Unchecked:
    """The events between two that were checked. An end is None where it is the period's or the history's."""

    history: str
    after_seq: int | None
    since: str | None
    resumed_seq: int | None
    until: str | None


@dataclass(frozen=True)
class HistoryRead:
    name: str
    files: int
    last_file: str
    # The hash of that file's link.
    head: str


@dataclass
class Report:
    findings: Findings
    faults: list[Fault] = field(default_factory=list)
    faults_left_out: int = 0
    unchecked: list[Unchecked] = field(default_factory=list)
    histories: list[HistoryRead] = field(default_factory=list)
    good_signatures: int = 0
    # What is no violation, but limits what the audit shows.
    notes: list[str] = field(default_factory=list)

    def add(
        self,
        kind: Kind,
        file: str,
        message: str,
        seq: int | None = None,
        id_: str | None = None,
        type_: str | None = None,
    ) -> None:
        if len(self.faults) == MAX_VIOLATIONS:
            self.faults_left_out += 1
            return
        id_, type_ = id_ and printable(id_), type_ and printable(type_)
        self.faults.append(Fault(kind, printable(file), printable(message), seq, id_, type_))

    def add_violation(self, kind: Kind, file: str, found: Violation, preface: str = "") -> None:
        self.add(kind, file, preface + found.message, found.seq, found.id, found.type)

    def lay_violations_at(self, file: str) -> None:
        """Takes over those that the auditor has found since the last call."""
        findings = self.findings
        for found in findings.violations:
            self.add_violation("rule", file, found)
        self.faults_left_out += findings.violations_left_out
        findings.violations, findings.violations_left_out = [], 0

    def document(self) -> dict[str, object]:
        """Has all that the audit of a service gives."""
        return vars(self.findings) | {
            "violations": self.faults,
            "violations_left_out": self.faults_left_out,
            "head": self.histories[-1].head if self.histories else None,
            "histories": self.histories,
            "unchecked": self.unchecked,
            "good_signatures": self.good_signatures,
            "notes": self.notes,
        }
