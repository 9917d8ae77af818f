"""`rfifo audit`."""

import json
import re
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from rfifo.archive.period import Period
from rfifo.archive.signatures import read_public_keys
from rfifo.archive.stores import open_store
from rfifo.audit.archive.run import audit_archive
from rfifo.audit.remote import RemoteLog
from rfifo.cli.audit_output import print_findings, print_report
from rfifo.cli.output import JsonFlag, err, print_json
from rfifo.cli.period import SinceOption, UntilOption, read_period
from rfifo.cli.progress import progress_bar
from rfifo.cli.remote import Credentials, TokenOption, service_url
from rfifo.errors import UserError

_PROGRESS_EVERY = 50_000


def audit(
    queue: Annotated[str, typer.Option(metavar="NAME", help="The queue to audit.")],
    url: Annotated[str | None, typer.Option("--url", metavar="URL", help="The running service.")] = None,
    archive: Annotated[
        str | None,
        typer.Option("--archive", metavar="URL", help="A folder or an s3:// address, in place of a service."),
    ] = None,
    since: SinceOption = None,
    until: UntilOption = None,
    head: Annotated[
        str | None,
        typer.Option(
            metavar="HASH", help="A link's hash from an earlier audit. The archive must still have it."
        ),
    ] = None,
    public_key: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Check the archive's signatures with this key. Repeatable."),
    ] = None,
    token: TokenOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Rebuild the line from the event log, and check every offer. Exit status 1 if any broke the rules.

    It is 1 too if an archive was changed, or has a gap or a fork, and 2 if nothing could be checked.
    """
    period = read_period(since, until)
    if archive and not url:
        is_clean = _audit_archive(archive, queue, period, head, public_key or [], as_json)
    elif archive or not url:
        raise UserError("Give either --archive or --url.")
    elif head is not None or public_key:
        raise UserError("--head and --public-key need --archive, since only an archive has links.")
    else:
        log = RemoteLog(service_url(url), queue, Credentials(token)("operator", "audit"))
        is_clean = _audit_service(log, period, as_json)
    if not is_clean:
        raise typer.Exit(1)


def _audit_service(log: RemoteLog, period: Period, as_json: bool) -> bool:
    read = 0

    def show_progress(events: int) -> None:
        nonlocal read
        read += events
        if events and read % _PROGRESS_EVERY == 0:
            err.print(f"Read {read:,} events")

    findings = log.audit(show_progress, period)
    if as_json:
        print_json(findings)
    else:
        print_findings(findings)
    return not findings.violations


def _audit_archive(
    address: str, queue: str, period: Period, head: str | None, key_files: list[Path], as_json: bool
) -> bool:
    if head is not None and not re.fullmatch(r"[0-9a-fA-F]{64}", head):
        raise UserError("--head must be a link's whole hash: 64 hexadecimal digits, as an audit prints it.")
    if not re.fullmatch(r"[^./][^/]*", queue):
        raise UserError(f"--queue {queue!r} is not a queue's name.")
    store, keys = open_store(address), read_public_keys(key_files)
    with progress_bar() as show:
        report = audit_archive(store, queue, period, head and head.lower(), keys, partial(show, "Auditing"))
    if as_json:
        # Only ASCII, since an archive's text can hold control codes that JSON lets pass.
        print(json.dumps(report.document(), indent=2, default=vars))
    else:
        print_report(report)
    if not (report.faults or report.findings.events):
        raise UserError("Nothing was checked: the archive has no event in that period after a checkpoint.")
    return not report.faults
