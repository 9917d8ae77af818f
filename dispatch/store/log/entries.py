"""Reads a queue's log by plain commands, for the worker to filter. In a script, that costs Redis far more."""

import re
from collections.abc import AsyncIterator
from typing import Any, NamedTuple

import orjson

from rfifo.dispatch.store.runner import Runner
from rfifo.dispatch.store.views import Event, event_view

# Neither Redis nor the worker is held up for more than about a millisecond.
_MOST_ENTRIES = 250
_MOST_BYTES = 250_000
_MAY_BE_ESCAPED = re.compile(r'[^ -~]|["/\\]')


class Entry(NamedTuple):
    """An event as it is stored, with nothing decoded yet."""

    id: bytes
    type: bytes
    seq: bytes
    at: bytes
    json: bytes
    # A revision's, packed.
    config: bytes = b""

    @property
    def is_checkpoint(self) -> bool:
        return self.type in (b"checkpoint", b"checkpoint_part")

    @property
    def size(self) -> int:
        return len(self.json) + len(self.config)

    def fields(self) -> dict[str, Any]:
        return orjson.loads(self.json) or {}

    def event(self) -> Event:
        head = self.id.decode(), self.type.decode(), int(self.seq), int(self.at)
        return event_view(*head, self.fields(), self.config)


def plain_part(text: str) -> bytes:
    """What any JSON that holds the text must contain. Looking for it saves decoding nearly every event."""
    return max(_MAY_BE_ESCAPED.split(text), key=len).encode()


async def stretches(
    runner: Runner,
    cursor: str | None = None,
    *,
    newest_first: bool = False,
    earliest: str = "-",
    expected: int = _MOST_ENTRIES,
) -> AsyncIterator[list[Entry]]:
    """The entries beyond the cursor. `expected` is how many may be enough, and so are read first."""
    command, start, end = ("XREVRANGE", "+", earliest) if newest_first else ("XRANGE", earliest, "+")
    count = min(expected, _MOST_ENTRIES)
    await runner.run("check_queue", {})
    while True:
        start = f"({cursor}" if cursor else start
        reply = await runner.client.command(command, runner.keys.log, start, end, "COUNT", count)
        if not reply:
            await runner.run("check_queue", {})
            return
        entries = [Entry(id_, *parts[1::2]) for id_, parts in reply]
        yield entries
        if len(entries) < count:
            return
        cursor, count = entries[-1].id.decode(), _next_count(entries)


async def unbroken_run(
    runner: Runner, first: str, last: str, most_entries: int, most_bytes: int
) -> list[Entry]:
    """The entries from one id through another, or until a limit is reached. A deleted queue's too.

    Each read starts with the entry that ended the one before. So the run ends where the log was trimmed
    meanwhile, or where a failover put another in its place.
    """
    run: list[Entry] = []
    count, size = min(most_entries, _MOST_ENTRIES), 0
    while True:
        reply = await runner.client.command("XRANGE", runner.keys.log, first, last, "COUNT", count)
        entries = [Entry(id_, *parts[1::2]) for id_, parts in reply]
        if run and entries[:1] != run[-1:]:
            return run
        for entry in entries[bool(run) :]:
            # The first may be one that the caller has already.
            size += entry.size if run else 0
            run.append(entry)
            if len(run) >= most_entries or size >= most_bytes:
                return run
        if len(entries) < count:
            return run
        first, count = run[-1].id.decode(), 1 + _next_count(entries)


def _next_count(entries: list[Entry]) -> int:
    """Events differ a thousandfold in size, and the large ones come together."""
    return max(1, min(_MOST_ENTRIES, len(entries) * _MOST_BYTES // sum(entry.size for entry in entries)))
