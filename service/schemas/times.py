"""A time in a query."""

import re
from datetime import UTC, datetime, timedelta
from typing import Annotated

from pydantic import AwareDatetime, BeforeValidator

_DATE_FIRST = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}[Tt ][^ ]+")
_EPOCH = datetime.fromtimestamp(0, UTC)


def _in_rfc_3339(text: str) -> str:
    # Pydantic would also take a bare number, and guess its unit.
    if not _DATE_FIRST.fullmatch(text):
        raise ValueError("must be an RFC 3339 time, such as 2030-01-31T08:00:00Z; write + as %2B")
    return text


Time = Annotated[AwareDatetime, BeforeValidator(_in_rfc_3339)]


def milliseconds(time: datetime) -> int:
    """Since 1970, rounded up."""
    return -((_EPOCH - time) // timedelta(milliseconds=1))
