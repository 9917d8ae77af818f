"""Reads a request's path and query. What can't be read as it was meant is refused, and never guessed at."""

import re
from collections.abc import Collection, Iterable
from urllib.parse import parse_qsl, unquote_to_bytes

from rfifo.config.queue.key_hints import nearest_key
from rfifo.service.problems import invalid

_NOT_UTF_8 = "is not UTF-8; write é as %C3%A9"
_DRY_RUN = re.compile(r"dry[ _.-]?run", re.IGNORECASE)
_OFF = ("false", "0")
_MAX_NAME_LENGTH = 100


def check_path(raw_path: bytes) -> None:
    """The server turns all bad bytes into one character, and %2F into a slash. Either would merge two ids."""
    if b"%2f" in raw_path.lower():
        raise invalid(("path", "has an escaped slash, which no id or name may hold"))
    try:
        unquote_to_bytes(raw_path).decode()
    except UnicodeDecodeError:
        raise invalid(("path", _NOT_UTF_8)) from None


def refuse_dry_run(fields: Iterable[tuple[str, object]]) -> None:
    """For the fields that a change would ignore. Whoever asks for a trial must not get the real thing."""
    for name, value in fields:
        if _DRY_RUN.fullmatch(name) and str(value).lower() not in _OFF:
            raise invalid(
                (name, "only a queue's PUT, PATCH and /restore take ?dry_run=true; nothing was changed")
            )


class Query:
    """The names that one route takes. Unless it is `strict`, it ignores those that look like none of them."""

    def __init__(self, names: Collection[str], *, strict: bool, writes: bool) -> None:
        self._names = names
        self._strict = strict
        self._writes = writes

    def read(self, query: bytes) -> dict[str, str]:
        given: dict[str, str] = {}
        text = query.decode(errors="surrogateescape")
        for name, value in parse_qsl(text, keep_blank_values=True, errors="surrogateescape"):
            if name not in self._names:
                self._check_unknown(_shown(name)[:_MAX_NAME_LENGTH], value)
            elif _shown(value) != value:
                raise invalid((name, _NOT_UTF_8))
            elif name == "type" and name in given:
                # A list may also be given as a repeated parameter.
                given[name] += f",{value}"
            elif self._writes and given.get(name, value) != value:
                raise invalid((name, "is given twice, with different values"))
            else:
                given[name] = value
        return given

    def _check_unknown(self, name: str, value: str) -> None:
        # A mistyped filter must not quietly give everything.
        if self._names and (near := nearest_key(name, self._names)):
            raise invalid((name, f"unknown parameter; did you mean {near}?"))
        if self._writes:
            refuse_dry_run([(name, value)])
        if self._strict:
            raise invalid((name, f"unknown parameter; this route takes {', '.join(self._names)}"))


def _shown(text: str) -> str:
    """With a question mark for each byte that was not UTF-8."""
    return text.encode(errors="replace").decode()
