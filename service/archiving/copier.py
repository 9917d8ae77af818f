"""Copies one queue's log to its history. Every worker has a copier for it, and a lease lets one work.

The lease and the cursor only save work. A turn starts from the archive's own last file, and a file can be
added only once, so no event is archived twice, whatever happens to a worker or to Redis.
"""

import secrets
from datetime import UTC, datetime
from functools import partial

import structlog

from rfifo.archive.chain import Head, append, find_head
from rfifo.archive.errors import StoreFailed
from rfifo.archive.history import History
from rfifo.dispatch.store.log.archive_cursor import ArchiveCursor, Turn
from rfifo.dispatch.store.refusals import Refused
from rfifo.service.archiving.seam import Piece, Seam
from rfifo.service.archiving.target import Target
from rfifo.service.archiving.threads import StoreThreads

_FIRST_RETRY_SECONDS = 0.5
_MAX_RETRY_SECONDS = 15.0

log = structlog.get_logger()


class Copier:
    def __init__(self, cursor: ArchiveCursor, target: Target, threads: StoreThreads) -> None:
        self._cursor = cursor
        self._target = target
        self._threads = threads
        self._queue = cursor.keys.name
        self._history = History(target.store, self._queue, cursor.keys.incarnation)
        self._seam = Seam(cursor, self._history, threads)
        self._id = secrets.token_hex(6)
        # Where the archive ended when it was last seen. None asks for a turn at once.
        self._known_seq: int | None = None
        self._retry_seconds = 0.0
        # In the last turn, and so beyond its end.
        self.has_logged_checkpoint = False

    async def step(self, *, stopping: bool = False) -> float:
        """Takes a turn if one is due. Returns the seconds until the next step."""
        interval = self._target.interval_seconds
        turn = await self._cursor.take(self._id, interval, known_seq=self._known_seq, stopping=stopping)
        if not isinstance(turn, Turn):
            return turn
        try:
            await self._copy(turn)
        except StoreFailed as failure:
            if stopping or not self._retry_seconds:
                log.warning("Events could not be archived", queue=self._queue, reason=str(failure))
            self._retry_seconds = min(2 * self._retry_seconds or _FIRST_RETRY_SECONDS, _MAX_RETRY_SECONDS)
            # Another replica may be able to reach the store.
            await self._cursor.release(self._id, None)
            return min(self._retry_seconds, interval)
        if self._retry_seconds:
            self._retry_seconds = 0.0
            log.info("Events are archived again", queue=self._queue)
        await self._cursor.release(self._id, turn)
        return 0

    async def _copy(self, turn: Turn) -> None:
        # If this turn is cut short, the next is due at once.
        self._known_seq, self.has_logged_checkpoint = None, False
        head = await self._find_head()
        while True:
            piece = await self._seam.next_piece(head, turn)
            if head and piece.fork_after is None:
                await self._advance_to(head)
            self.has_logged_checkpoint |= await self._see_to_checkpoint(head, piece)
            if not piece.entries:
                break
            head = await self._add(head, piece)
        self._known_seq = head.link.last.seq if head and not self.has_logged_checkpoint else None

    async def _find_head(self) -> Head | None:
        return await self._threads.run(partial(find_head, self._history))

    async def _advance_to(self, head: Head) -> None:
        link = head.link
        await self._cursor.advance(
            self._id,
            head.place.number,
            link.last.id,
            link.last.seq,
            gap=link.gap,
            is_fork=link.fork_after is not None,
        )

    async def _see_to_checkpoint(self, head: Head | None, piece: Piece) -> bool:
        """If the piece does not follow on. It comes before the file, so that no kill can come between."""
        after = piece.fork_after
        if after is None and piece.entries and (piece.gap or not head):
            after = int(piece.entries[0].seq) - 1 or None
        if after is None:
            return False
        try:
            await self._cursor.checkpoint(after)
        except Refused:
            # The queue is deleted.
            return False
        return True

    async def _add(self, head: Head | None, piece: Piece) -> Head | None:
        """Returns the new head, which is another worker's if that came first."""
        if added := await self._threads.run(partial(self._write, head, piece)):
            self._report(added)
            return added
        found = await self._find_head()
        if found == head:
            raise StoreFailed(self._target.store.address, "its next file exists, but is not listed.")
        return found

    def _write(self, head: Head | None, piece: Piece) -> Head | None:
        events, now = [entry.event() for entry in piece.entries], datetime.now(UTC)
        return append(
            self._history, head, events, self._target.key, now=now, gap=piece.gap, fork_after=piece.fork_after
        )

    def _report(self, added: Head) -> None:
        link = added.link
        about = {"queue": self._queue, "file": link.path}
        if link.gap:
            log.error("Events left the log before they were archived", events=link.gap, **about)
        if link.fork_after is not None:
            log.error("Redis took back events that were archived", after_seq=link.fork_after, **about)
        if link.previous is None:
            log.info("A history begins in the archive", first_seq=link.first.seq, **about)
