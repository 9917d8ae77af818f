"""A queue's numbered revisions, as lua/lib/log/revisions.lua keeps them."""

from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import NamedTuple

import orjson

from rfifo.dispatch.store.log.entries import stretches
from rfifo.dispatch.store.runner import Runner
from rfifo.dispatch.store.stored.packing import packed, unpacked


class Revision(NamedTuple):
    number: int
    # JSON, with every key.
    config: bytes
    at: int | None = None
    by: str | None = None
    inherited: bool = False


@dataclass(frozen=True, slots=True)
class Revisions:
    runner: Runner

    async def newest_first(self, before: int | None = None) -> AsyncIterator[Revision]:
        """Each may be large, so they are read one at a time."""
        client, key = self.runner.client, self.runner.keys.queue
        last = int(await client.command("HGET", key, "last_revision") or 0)
        for number in range(min(last, before - 1) if before else last, 0, -1):
            stored = await client.command("HGET", key, f"revision:{number}")
            if stored is None:
                return
            note, _, config = stored.partition(b"\n")
            yield Revision(number, unpacked(config), **orjson.loads(note))

    async def inherit(self, digest: str, config: str) -> None:
        """Numbers the rules in force, which an older version set. Refuses with stale_queue if they change."""
        arguments = {"revision": digest, "whole_config": packed(config), "set_at": await self._last_set_at()}
        await self.runner.run("inherit_rules", arguments, confirm=True, attached=["whole_config"])

    async def _last_set_at(self) -> int | None:
        async for entries in stretches(self.runner, newest_first=True):
            for entry in entries:
                if entry.type == b"queue_configured":
                    return int(entry.at)
        return None
