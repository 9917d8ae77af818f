"""One archive's cursor and lease in a queue's outbox, and the log as that archive reads it.

All but `checkpoint` also serve a deleted queue, for as long as its log is kept.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.keys import QueueKeys
from rfifo.dispatch.store.log.entries import Entry, unbroken_run
from rfifo.dispatch.store.runner import Runner

# How long a worker that died, or whose store hangs, holds the others up. Each file extends it.
_LEASE_MS = 5000


class Turn(NamedTuple):
    # The last event to copy. The replicas that the client waits for hold it.
    through: str
    # The last event known to be archived, or trimmed before the archive began. None on the first turn.
    passed_seq: int | None
    taken_at: int


class ArchiveBacklog(NamedTuple):
    lag_seconds: float
    failures: int
    trimmed_events: int
    forks: int


@dataclass(frozen=True, slots=True)
class ArchiveCursor:
    runner: Runner
    archive_id: str

    @classmethod
    def of(cls, client: Client, keys: QueueKeys, archive_id: str) -> Self:
        return cls(Runner(client, keys), archive_id)

    @property
    def keys(self) -> QueueKeys:
        return self.runner.keys

    async def take(
        self, holder: str, interval_seconds: float, *, known_seq: int | None, stopping: bool = False
    ) -> Turn | float:
        """A turn if one is due, as it is with no `known_seq`. Otherwise the seconds until the next look."""
        arguments = {"interval_ms": round(interval_seconds * 1000), "known_seq": known_seq}
        leased, now, result = await self._run("archive_take", holder=holder, stopping=stopping, **arguments)
        return Turn(result[0], result[1], now) if leased else float(result / 1000)

    async def advance(self, holder: str, file: int, id_: str, seq: int, *, gap: int, is_fork: bool) -> None:
        """To the last event of the file with this number."""
        await self._run(
            "archive_advance", holder=holder, file=file, id=id_, seq=seq, gap=gap, is_fork=is_fork
        )

    async def release(self, holder: str, done: Turn | None) -> None:
        """With no turn that is done, it counts a failure."""
        await self._run("archive_release", holder=holder, taken_at=done and done.taken_at)

    async def backlog(self) -> ArchiveBacklog:
        _, _, (lag_ms, *counts) = await self.runner.run("archive_backlog", {"archive": self.archive_id})
        return ArchiveBacklog(lag_ms / 1000, *counts)

    async def checkpoint(self, after_seq: int | None = None) -> float:
        """Sees to today's, and to one that follows this event. Returns the seconds until tomorrow."""
        _, _, wait_ms = await self.runner.run("archive_checkpoint", {"after": after_seq})
        return float(wait_ms / 1000)

    async def read(self, first: str, last: str, most_entries: int, most_bytes: int) -> list[Entry]:
        return await unbroken_run(self.runner, first, last, most_entries, most_bytes)

    async def _run(self, script: str, **arguments: Any) -> tuple[bool, int, Any]:
        own = {"archive": self.archive_id, "lease_ms": _LEASE_MS}
        return await self.runner.run(script, own | arguments, confirm=script == "archive_take")
