"""How far the archive is behind on each queue, read from Redis by the replicas that have one."""

import asyncio
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric

from rfifo.dispatch.store.keys import QueueKeys
from rfifo.dispatch.store.log.archive_cursor import ArchiveBacklog
from rfifo.dispatch.store.refusals import Refused, StoreUnavailable
from rfifo.dispatch.store.registry import Registry
from rfifo.service.archiving.archiver import Archiver

_COUNTERS = {
    "failures": "Tries at archiving that failed",
    "trimmed_events": "Events trimmed before they were archived",
    "forks": "Times that Redis took back archived events",
}


@dataclass(frozen=True)
class ArchiveMetrics:
    """A Prometheus collector for one scrape."""

    interval_seconds: float
    backlogs: dict[str, ArchiveBacklog]

    @classmethod
    async def read(cls, archiver: Archiver, registry: Registry) -> "ArchiveMetrics":
        """A deleted queue that is not yet archived adds its lag to that of a new queue with its name."""

        async def backlog_of(keys: QueueKeys) -> ArchiveBacklog | None:
            with suppress(Refused, StoreUnavailable):
                return await archiver.cursor(keys).backlog()
            return None

        queues: list[QueueKeys] = []
        with suppress(StoreUnavailable):
            queues += (await registry.all()).values()
            queues += await registry.deleted()
        backlogs: dict[str, ArchiveBacklog] = {}
        for keys, own in zip(queues, await asyncio.gather(*map(backlog_of, queues)), strict=True):
            if own:
                first = backlogs.get(keys.name, own)
                backlogs[keys.name] = first._replace(lag_seconds=max(first.lag_seconds, own.lag_seconds))
        return cls(archiver.target.interval_seconds, backlogs)

    def collect(self) -> Iterator[Metric]:
        yield GaugeMetricFamily(
            "rfifo_archive_interval_seconds", "This replica's --archive-seconds", self.interval_seconds
        )
        lag = GaugeMetricFamily(
            "rfifo_archive_lag_seconds", "The age of the oldest event not yet archived", labels=["queue"]
        )
        for queue, backlog in self.backlogs.items():
            lag.add_metric([queue], backlog.lag_seconds)
        yield lag
        for name, help_text in _COUNTERS.items():
            counter = CounterMetricFamily(f"rfifo_archive_{name}", help_text, labels=["queue"])
            for queue, backlog in self.backlogs.items():
                counter.add_metric([queue], getattr(backlog, name))
            yield counter
