"""Finds where a queue's log goes on from its archive: right after its end, after a gap, or from a fork."""

from functools import partial
from typing import NamedTuple

import orjson

from rfifo.archive.chain import Head
from rfifo.archive.files import Mark
from rfifo.archive.history import History, Place
from rfifo.archive.reading import Entry as File
from rfifo.archive.reading import open_entry
from rfifo.dispatch.store.log.archive_cursor import ArchiveCursor, Turn
from rfifo.dispatch.store.log.entries import Entry
from rfifo.dispatch.store.views import moment
from rfifo.service.archiving.threads import StoreThreads

_FILE_EVENTS = 5000
_FILE_BYTES = 4_000_000


class Piece(NamedTuple):
    """The next file's events, and how they follow the last file's."""

    entries: list[Entry]
    gap: int = 0
    fork_after: int | None = None


class _Archived(NamedTuple):
    marks: list[Mark]
    fork_after: int | None


class Seam:
    def __init__(self, cursor: ArchiveCursor, history: History, threads: StoreThreads) -> None:
        self._cursor = cursor
        self._history = history
        self._threads = threads

    async def next_piece(self, head: Head | None, turn: Turn) -> Piece:
        if head and (entries := await self._after(head.link.last, turn)) is not None:
            return Piece(entries)
        entries = await self._read("-", turn)
        if not entries:
            return Piece([])
        first_seq = int(entries[0].seq)
        if head and first_seq <= head.link.last.seq:
            return await self._from_fork(entries, turn)
        passed = head.link.last.seq if head else turn.passed_seq
        return Piece(entries, gap=0 if passed is None else max(0, first_seq - passed - 1))

    async def _from_fork(self, oldest: list[Entry], turn: Turn) -> Piece:
        first_seq = int(oldest[0].seq)
        shared = await self._last_shared(first_seq)
        if shared is None:
            return Piece(oldest, fork_after=first_seq - 1)
        return Piece(await self._after(shared, turn) or [], fork_after=shared.seq)

    async def _last_shared(self, first_seq: int) -> Mark | None:
        """The archive's last event that the log has too. What an earlier fork took back does not count."""
        places, standing = self._history.newest_first(), float("inf")
        while place := await self._threads.run(lambda: next(places, None)):
            file = await self._threads.run(partial(self._open, place))
            marks = [mark for mark in file.marks if first_seq <= mark.seq <= standing]
            if marks and await self._is_logged(marks[0]):
                return await self._last_logged(marks)
            if file.marks and file.marks[0].seq <= first_seq and file.marks[0].seq <= standing:
                return None
            if file.fork_after is not None:
                standing = min(standing, file.fork_after)
        return None

    async def _last_logged(self, marks: list[Mark]) -> Mark:
        """The first is in the log, and so is each before any that is."""
        while len(marks) > 1:
            middle = len(marks) // 2
            marks = marks[middle:] if await self._is_logged(marks[middle]) else marks[:middle]
        return marks[0]

    def _open(self, place: Place) -> _Archived:
        opened = open_entry(File(self._history, place))
        lines = opened.lines.splitlines() if opened.lines and opened.is_intact else []
        marks = [Mark.of(orjson.loads(line)) for line in lines]
        return _Archived(marks, opened.link.fork_after if opened.link else None)

    async def _is_logged(self, mark: Mark) -> bool:
        return any(_is(entry, mark) for entry in await self._cursor.read(mark.id, mark.id, 1, _FILE_BYTES))

    async def _after(self, mark: Mark, turn: Turn) -> list[Entry] | None:
        """None if the log has lost the event. Another worker may have archived beyond this turn's end."""
        if not await self._is_logged(mark):
            return None
        entries = await self._read(mark.id, turn)
        if not entries:
            return []
        return entries[1:] if _is(entries[0], mark) else None

    async def _read(self, first: str, turn: Turn) -> list[Entry]:
        return await self._cursor.read(first, turn.through, _FILE_EVENTS, _FILE_BYTES)


def _is(entry: Entry, mark: Mark) -> bool:
    """A server whose clock is behind can reuse an id as well as a `seq`, but its events have another time."""
    return (entry.id.decode(), int(entry.seq), moment(int(entry.at))) == (mark.id, mark.seq, mark.at)
