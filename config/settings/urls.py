"""The addresses that the service and the commands are told to call."""

import re
import string
from urllib.parse import quote

from pydantic import HttpUrl, ValidationError

_PARTS = re.compile(r"(?P<origin>https?://[^/?#]+)(?P<target>[^#]*)(#.*)?", re.IGNORECASE | re.DOTALL)


def exact_url(text: str) -> str | None:
    """The address as it must be sent, or None if it is not an http:// or https:// URL.

    The path and the query keep every byte, since a signature may cover them. Only what a request can't carry,
    such as a space or an accent, is escaped. Don't let a client quote the result again.
    """
    if not (parts := _PARTS.fullmatch(text.strip())):
        return None
    try:
        origin = HttpUrl(parts["origin"])
    except ValidationError:
        return None
    return str(origin).removesuffix("/") + quote(
        parts["target"], string.punctuation, errors="surrogateescape"
    )
