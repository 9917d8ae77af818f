"""`rfifo audit`."""

from typing import Annotated

import typer

from rfifo.audit.remote import RemoteLog
from rfifo.cli.output import JsonFlag, err, out, print_json
from rfifo.cli.remote import Credentials, TokenOption, service_url

_PROGRESS_EVERY = 50_000
_MAX_SHOWN = 50


def audit(
    url: Annotated[str, typer.Option("--url", metavar="URL", help="The running service.")],
    queue: Annotated[str, typer.Option(metavar="NAME", help="The queue to audit.")],
    token: TokenOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Rebuild the line from the event log, and check every offer. Exit status 1 if any broke the rules."""
    read = 0

    def show_progress(events: int) -> None:
        nonlocal read
        read += events
        if events and read % _PROGRESS_EVERY == 0:
            err.print(f"Read {read:,} events")

    log = RemoteLog(service_url(url), queue, Credentials(token)("operator", "audit"))
    findings = log.audit(show_progress)
    if as_json:
        print_json(findings)
    else:
        for found in findings.violations[:_MAX_SHOWN]:
            out.print(f"Event {found.seq} ({found.type}, id {found.id}): {found.message}", soft_wrap=True)
        for seq in findings.restores:
            out.print(f"Event {seq}: a backup was restored. What had happened since it can't be checked.")
        start = (
            "the queue's start" if findings.first_seq == 1 else f"the checkpoint at {findings.first_seq:,}"
        )
        out.print(
            f"Checked {findings.offers:,} offers in {findings.events:,} events, from {start}. "
            f"Violations: {len(findings.violations):,}."
        )
    if findings.violations:
        raise typer.Exit(1)
