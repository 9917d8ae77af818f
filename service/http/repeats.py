"""Idempotency keys: a repeat of a call gets the first reply."""

from collections.abc import Mapping
from hashlib import blake2b
from typing import Any, TypeVar, cast

from starlette.types import Scope

from rfifo.config.live.queue import LiveQueue
from rfifo.dispatch.store.commands import Once
from rfifo.service.access.tokens import Caller
from rfifo.service.http.inputs import MAX_KEY_LENGTH
from rfifo.service.http.replies import as_json
from rfifo.service.problems import invalid

_Document = TypeVar("_Document", bound=Mapping[str, Any])


def once_of(caller: Caller, scope: Scope, headers: dict[bytes, bytes], body: bytes) -> Once | None:
    key = headers.get(b"idempotency-key")
    if key is None or scope["method"] != "POST":
        return None
    if not 0 < len(key) <= MAX_KEY_LENGTH:
        raise invalid(("Idempotency-Key", f"must have 1 to {MAX_KEY_LENGTH} characters"))
    # Each caller has keys of their own, so nobody can read another's reply by guessing one.
    return Once(_digest(f"{caller.role}/{caller.subject or ''}", key), _digest(scope["path"], body))


async def as_first_given(queue: LiveQueue, once: Once | None, document: _Document) -> _Document:
    """A script keeps its own reply. This keeps one that was made from later reads, for the repeats."""
    if once is None:
        return document
    return cast(_Document, await queue.commands.keep_document(once, as_json(document).decode()))


def _digest(text: str, content: bytes) -> str:
    return blake2b(b"%b\0%b" % (text.encode(), content), digest_size=16).hexdigest()
