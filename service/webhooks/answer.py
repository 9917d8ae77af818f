"""What the receiver's reply means, as Standard Webhooks reads it."""

import math
from collections.abc import Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from typing import NamedTuple

# No driver hears of an offer during a wait, so a proxy's stray "3600" must not be obeyed.
MAX_WAIT_SECONDS = 60.0
_OVERLOADED = (
    HTTPStatus.TOO_MANY_REQUESTS,
    HTTPStatus.BAD_GATEWAY,
    HTTPStatus.SERVICE_UNAVAILABLE,
    HTTPStatus.GATEWAY_TIMEOUT,
)


class Answer(NamedTuple):
    taken: bool
    # How long the receiver wants no message of any queue. Infinity means that it is gone.
    wait_seconds: float = 0.0


def read_answer(status: int, headers: Mapping[str, str]) -> Answer:
    if status == HTTPStatus.GONE:
        return Answer(False, math.inf)
    if status in _OVERLOADED:
        return Answer(False, min(_retry_after(headers), MAX_WAIT_SECONDS))
    return Answer(200 <= status < 300)


def _retry_after(headers: Mapping[str, str]) -> float:
    asked = headers.get("Retry-After", "").strip()
    # The standard has only whole seconds, but rate limiters send fractions too.
    if asked.isascii() and asked.replace(".", "", 1).isdigit():
        return float(asked)
    if not (until := _date(asked)):
        return 0.0
    # The receiver's own date is used, in case its clock differs from ours.
    now = _date(headers.get("Date", "")) or datetime.now(UTC)
    return max(0.0, (until - now).total_seconds())


def _date(text: str) -> datetime | None:
    try:
        date = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return date if date.tzinfo else date.replace(tzinfo=UTC)
