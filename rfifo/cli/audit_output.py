"""What `rfifo audit` prints for a person."""

from rfifo.audit.archive.report import Fault, Report, Unchecked
from rfifo.audit.findings import Findings
from rfifo.cli.output import out
from rfifo.printable import printable

_MAX_SHOWN = 50


def print_findings(findings: Findings) -> None:
    for found in findings.violations[:_MAX_SHOWN]:
        _say(f"Event {found.seq} ({found.type}, id {found.id}): {found.message}")
    _print_totals(findings, len(findings.violations) + findings.violations_left_out)


def print_report(report: Report) -> None:
    for fault in report.faults[:_MAX_SHOWN]:
        _say(f"{fault.kind.capitalize()}: {_place_of(fault)}: {fault.message}")
    for stretch in report.unchecked[:_MAX_SHOWN]:
        _say(_describe(stretch))
    if max(len(report.faults), len(report.unchecked)) > _MAX_SHOWN:
        _say("There are more. --json lists them.")
    for note in report.notes:
        _say(note)
    if report.good_signatures:
        _say(f"Good signatures: {report.good_signatures:,}.")
    for history in report.histories:
        _say(f"Files read of history {history.name}: {history.files:,}, up to {history.last_file}.")
        _say(f"Last link: {history.head}")
    _print_totals(report.findings, len(report.faults) + report.faults_left_out)


def _print_totals(findings: Findings, violations: int) -> None:
    for seq in findings.restores:
        _say(f"Event {seq}: a backup was restored. What had happened since it can't be checked.")
    for driver in findings.favoured[:_MAX_SHOWN]:
        _say(
            f"Favoured, which is no violation: {driver.driver_id} got {driver.offers:,} of "
            f"{driver.contested:,} contested offers, where chance gives {driver.expected:,}. See --json."
        )
    if findings.first_seq is None:
        _say("No event could be checked." + (f" Violations: {violations:,}." if violations else ""))
        return
    start = "the queue's start" if findings.first_seq == 1 else f"the checkpoint at {findings.first_seq:,}"
    _say(f"Period covered: {_time(findings.first_at)} to {_time(findings.last_at)}.")
    _say(
        f"Checked {findings.offers:,} offers in {findings.events:,} events, from {start}. "
        f"Violations: {violations:,}."
    )


def _place_of(fault: Fault) -> str:
    if fault.seq is None:
        return fault.file
    details = f" ({fault.type}, id {fault.id})" if fault.id else ""
    return f"event {fault.seq}{details} in {fault.file}"


def _describe(stretch: Unchecked) -> str:
    start = f"after event {stretch.after_seq} ({_time(stretch.since)})" if stretch.since else "the start"
    end = f"the checkpoint at {stretch.resumed_seq} ({_time(stretch.until)})" if stretch.until else "the end"
    return f"Not checked: history {stretch.history}, from {start} to {end}."


def _time(moment: str | None) -> str:
    return f"{str(moment)[:19]}Z"


def _say(line: str) -> None:
    out.print(printable(line), soft_wrap=True)
