"""How far each queue's webhook is behind, read from Redis by the replicas that have a webhook."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric

from rfifo.config.live.catalog import Catalog
from rfifo.config.live.queue import LiveQueue
from rfifo.dispatch.store.log.outbox import Backlog
from rfifo.dispatch.store.refusals import StoreUnavailable


@dataclass(frozen=True)
class WebhookMetrics:
    """A Prometheus collector for one scrape."""

    backlogs: list[tuple[str, Backlog]]
    is_stopped: bool

    @classmethod
    async def read(cls, catalog: Catalog, is_stopped: bool) -> "WebhookMetrics":
        async def backlog(queue: LiveQueue) -> tuple[str, Backlog]:
            return queue.name, await queue.outbox.backlog()

        with suppress(StoreUnavailable):
            found = await catalog.use_all(backlog)
            return cls([each for each in found if isinstance(each, tuple)], is_stopped)
        return cls([], is_stopped)

    def collect(self) -> Iterator[Metric]:
        lag = GaugeMetricFamily(
            "rfifo_webhook_lag_seconds", "The age of the oldest event not yet delivered", labels=["queue"]
        )
        trimmed = CounterMetricFamily(
            "rfifo_webhook_trimmed_events", "Events trimmed before they were delivered", labels=["queue"]
        )
        for queue, backlog in self.backlogs:
            lag.add_metric([queue], backlog.lag_seconds)
            trimmed.add_metric([queue], backlog.trimmed_events)
        stopped = GaugeMetricFamily(
            "rfifo_webhook_stopped", "1 once the receiver has answered 410", value=int(self.is_stopped)
        )
        yield from (lag, trimmed, stopped)
