"""Follows failovers, and says when Redis goes, comes back, or is set up unsafely."""

import shutil
from pathlib import Path

import structlog

from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.connection.functions import Fallback
from rfifo.dispatch.store.refusals import StoreUnavailable, StoreUnfit
from rfifo.dispatch.store.server.acl import check_acl
from rfifo.dispatch.store.server.health import all_sound, check_fitness, risks, survey
from rfifo.dispatch.store.server.hints import hint_for

_LOOK_SECONDS = 0.5
_MIN_FREE_BYTES = 1 << 20

log = structlog.get_logger()


class StoreWatch:
    """`data_dir` is the embedded server's, which stops at a write that the disk refuses and starts again."""

    def __init__(self, client: Client, data_dir: Path | None = None) -> None:
        self._client = client
        self._data_dir = data_dir
        self._is_fit = False
        # Those that were logged in the present outage.
        self._hints: set[str] = set()
        self._risks: list[str] = []
        client.functions.on_fallback.append(_report_fallback)

    async def look(self) -> float:
        try:
            await self._client.follow_primaries()
            if not self._is_fit:
                await check_fitness(self._client)
                await check_acl(self._client)
                self._is_fit, self._client.unusable = True, None
            self.check_disk()
            found = risks(all_sound(await survey(self._client)), self._client.wait_for_replicas)
        except StoreUnavailable as error:
            if not self._is_fit:
                self._client.unusable = str(error)
            self._report(error)
            raise
        if self._hints:
            log.info("Redis is back")
        for risk in found:
            if risk not in self._risks:
                log.warning(risk)
        self._hints, self._risks = set(), found
        return _LOOK_SECONDS

    def check_disk(self) -> None:
        try:
            is_full = self._data_dir and shutil.disk_usage(self._data_dir).free < _MIN_FREE_BYTES
        except OSError:
            return
        if is_full:
            raise StoreUnfit(f"The disk that holds {self._data_dir} is full. Free some space there.")

    def _report(self, error: StoreUnavailable) -> None:
        hint = str(error) if isinstance(error, StoreUnfit) else hint_for(str(error))
        if hint in self._hints:
            return
        self._hints.add(hint)
        if shards := [f"{node[0]}:{node[1]}" for node in self._client.shards_down if node]:
            message = "A shard of Redis is unavailable. Its queues get 503 until it answers."
            log.error(message, shards=sorted(shards), reason=str(error), cure=hint)
        else:
            log.error("Redis is unavailable. Calls get 503 until it answers.", reason=str(error), cure=hint)


def _report_fallback(fallback: Fallback) -> None:
    if fallback.is_new:
        log.warning(
            "Redis does not run the scripts as Functions, so they cost it more. Loading is tried again.",
            reason=fallback.reason,
        )
