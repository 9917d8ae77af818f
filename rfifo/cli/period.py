"""`--since` and `--until`."""

from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from typing import Annotated

import typer

from rfifo.archive.period import ALL_TIME, Period
from rfifo.errors import UserError

SinceOption = Annotated[
    str | None,
    typer.Option(
        "--since",
        metavar="WHEN",
        help="Start at this date or time, such as 2027-03-01 or 2027-03-01T06:00-06:00. "
        "With no offset it is in UTC.",
    ),
]
UntilOption = Annotated[
    str | None,
    typer.Option("--until", metavar="WHEN", help="Stop just before this time, or at the end of this date."),
]


def read_period(since: str | None, until: str | None) -> Period:
    period = Period(
        ALL_TIME.since if since is None else _moment("--since", since, timedelta()),
        ALL_TIME.until if until is None else _moment("--until", until, timedelta(days=1)),
    )
    if period.until <= period.since:
        raise UserError(
            f"--until {until} leaves no time after {f'--since {since}' if since else 'the start'}."
        )
    return period


def _moment(flag: str, text: str, into_a_date: timedelta) -> datetime:
    with suppress(ValueError, OverflowError):
        with suppress(ValueError):
            return datetime.combine(date.fromisoformat(text), time(), UTC) + into_a_date
        moment = datetime.fromisoformat(text)
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    raise UserError(
        f"{flag} {text!r} is not a date such as 2027-03-01, or a time such as 2027-03-01T06:00 (in UTC) "
        "or 2027-03-01T06:00-06:00."
    )
