"""The figures that a scrape reads from Redis. They are the same on every replica."""

import asyncio
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric

from rfifo.config.live.catalog import Catalog
from rfifo.config.live.queue import LiveQueue
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.refusals import StoreUnavailable
from rfifo.dispatch.store.server.health import ServerHealth, inspect_servers
from rfifo.dispatch.store.snapshot import Snapshot
from rfifo.service.metrics.feedback import feedback_metrics

Reading = tuple[LiveQueue, Snapshot]
# One product's reading, after its values of `_PART_LABELS`.
_Part = tuple[list[str], Reading]
_PART_LABELS = ("queue", "product")

_GAUGES: dict[str, tuple[str, Callable[[LiveQueue, Snapshot], float | None]]] = {
    "queue_length": ("Drivers in line, away or not", lambda _, now: now.length),
    "away_drivers": ("Drivers in line who are away", lambda _, now: now.away),
    "drivers_on_break": ("Away drivers who are on a break", lambda _, now: now.on_break),
    "open_offers": ("Offers that await an answer, or hold a yes", lambda _, now: now.open_offers),
    "waiting_trips": ("Trips that no driver is eligible for", lambda _, now: now.waiting_trips),
    "overdue_seconds": (
        "How long ago the oldest unswept deadline passed",
        lambda _, now: now.overdue_ms / 1000,
    ),
    "queue_paused": ("1 while the queue makes no offers", lambda _, now: now.paused),
    "queue_closed": ("1 while a pause refuses new joins", lambda _, now: now.closed),
    "queue_frozen": ("1 while a pause stops the clocks of absence", lambda _, now: now.frozen),
    "equilibrium_queue_length": (
        "The length that theory expects of the queue's mechanism",
        lambda queue, now: now.equilibrium_length(queue.config.mechanism),
    ),
    "estimated_drivers_per_minute": ("The plan's supply", lambda _, now: now.plan["drivers_per_minute"]),
    "estimated_trips_per_minute": ("The plan's demand", lambda _, now: now.plan["trips_per_minute"]),
    "plan_version": ("The plan in force", lambda _, now: now.plan["version"]),
    "plan_age_seconds": ("Time since the plan was made", lambda _, now: (now.now - now.planned_at) / 1000),
    "plan_interval_seconds": ("The queue's replan_seconds", lambda queue, _: queue.config.replan_seconds),
    "plan_failed": ("1 if the last try at a plan failed", lambda _, now: now.plan_failed),
}
_PRODUCT_GAUGES = {
    "queue_length": "Drivers in line who serve the product",
    "waiting_trips": "The product's trips that no driver is eligible for",
    "equilibrium_queue_length": "The length that theory expects of the product's line",
    "estimated_drivers_per_minute": "The supply of the product's plan",
    "estimated_trips_per_minute": "The demand of the product's plan",
}
_HISTOGRAMS = {
    "match": ("rfifo_match_seconds", "Time from a request to its match"),
    "wait": ("rfifo_driver_wait_seconds", "Time from a driver's join to their match"),
}


@dataclass(frozen=True)
class StoreMetrics:
    """A Prometheus collector for one scrape. With Redis away, it says so and leaves the rest out."""

    readings: list[Reading]
    servers: list[ServerHealth]

    @classmethod
    async def read(cls, client: Client, catalog: Catalog) -> "StoreMetrics":
        servers, readings = await asyncio.gather(
            inspect_servers(client), catalog.use_all(LiveQueue.with_snapshot), return_exceptions=True
        )
        for result in (servers, readings):
            if isinstance(result, BaseException) and not isinstance(result, StoreUnavailable):
                raise result
        return cls(
            [each for each in readings if isinstance(each, tuple)] if isinstance(readings, list) else [],
            servers if isinstance(servers, list) else [],
        )

    def collect(self) -> Iterator[Metric]:
        yield from self._servers()
        for name, (help_text, value_of) in _GAUGES.items():
            gauge = GaugeMetricFamily(f"rfifo_{name}", help_text, labels=["queue"])
            for queue, snapshot in self.readings:
                if (value := value_of(queue, snapshot)) is not None:
                    gauge.add_metric([queue.name], value)
            yield gauge
        yield from self._bins()
        yield from self._counters()
        yield from self._departures()
        yield from self._bulk_changes()
        yield from self._overlap()
        yield from self._histograms()
        parts = [
            ([queue.name, product], (queue, own))
            for queue, snapshot in self.readings
            if snapshot.product_plans
            for product, own in snapshot.by_product().items()
        ]
        yield from _product_gauges(parts)
        yield from _product_counters(parts)
        yield from feedback_metrics(self.readings)

    def _servers(self) -> Iterator[Metric]:
        servers = self.servers
        yield GaugeMetricFamily("rfifo_store_up", "1 if this replica can write to every shard", bool(servers))
        if servers := [server for server in servers if server.described]:
            fullest = max(server.memory_share for server in servers)
            yield GaugeMetricFamily("rfifo_store_memory_ratio", "Of maxmemory, on the fullest shard", fullest)
            unsafe = any(server.evicts or not server.append_only for server in servers)
            yield GaugeMetricFamily("rfifo_store_unsafe", "1 if Redis evicts or does not persist", unsafe)

    def _bins(self) -> Iterator[Metric]:
        for edge in ("first", "last"):
            gauge = GaugeMetricFamily(
                f"rfifo_bin_{edge}_place", f"A bin's {edge} place", labels=["queue", "bin"]
            )
            for queue, snapshot in self.readings:
                for number, bin_ in enumerate(snapshot.plan["bins"], 1):
                    gauge.add_metric([queue.name, str(number)], bin_[edge])
            yield gauge

    def _counters(self) -> Iterator[Metric]:
        offers = CounterMetricFamily("rfifo_offers", "Offers that ended", labels=["queue", "bin", "outcome"])
        trips = CounterMetricFamily("rfifo_trips", "What became of trips", labels=["queue", "outcome"])
        abandoned = CounterMetricFamily(
            "rfifo_abandoned_trips", "Trips whose riders gave up", labels=["queue"]
        )
        completed = CounterMetricFamily("rfifo_completed_trips", "Trips driven to the end", labels=["queue"])
        failures = CounterMetricFamily("rfifo_plan_failures", "Failed tries at a plan", labels=["queue"])
        outage = CounterMetricFamily("rfifo_outage_seconds", "Time that no replica swept", labels=["queue"])
        for queue, snapshot in self.readings:
            for bin_, ended in snapshot.offers_by_bin().items():
                for outcome, count in ended.items():
                    offers.add_metric([queue.name, bin_, outcome], count)
            for outcome, count in snapshot.trips().items():
                trips.add_metric([queue.name, outcome], count)
            abandoned.add_metric([queue.name], snapshot.abandoned_trips())
            completed.add_metric([queue.name], snapshot.completed_trips())
            failures.add_metric([queue.name], snapshot.counters.get("plan_failures", 0))
            outage.add_metric([queue.name], snapshot.downtime_ms / 1000)
        yield from (offers, trips, abandoned, completed, failures, outage)

    def _departures(self) -> Iterator[Metric]:
        help_text = "Drivers who left the line with no trip"
        whole = CounterMetricFamily("rfifo_driver_departures", help_text, labels=["queue"])
        parts = CounterMetricFamily("rfifo_product_driver_departures", help_text, labels=_PART_LABELS)
        for queue, snapshot in self.readings:
            whole.add_metric([queue.name], snapshot.departures())
            for product in queue.config.by_product if snapshot.product_plans else ():
                parts.add_metric([queue.name, product], snapshot.departures(product))
        yield from (whole, parts)

    def _bulk_changes(self) -> Iterator[Metric]:
        for counter, name, help_text in (
            ("imports", "rfifo_imported_drivers", "Drivers whom an import gave a place"),
            ("restores", "rfifo_restored_places", "Places that a restore of all lost ones gave back"),
        ):
            family = CounterMetricFamily(name, help_text, labels=["queue"])
            for queue, snapshot in self.readings:
                family.add_metric([queue.name], snapshot.counters.get(counter, 0))
            yield family

    def _overlap(self) -> Iterator[Metric]:
        held = CounterMetricFamily("rfifo_held_offers", "Yeses held for an earlier offer", labels=["queue"])
        lost = CounterMetricFamily(
            "rfifo_offers_taken_ahead", "Offers that lost to an earlier one", labels=["queue", "answer"]
        )
        for queue, snapshot in self.readings:
            counts = snapshot.overlap()
            held.add_metric([queue.name], counts["held"])
            lost.add_metric([queue.name, "yes"], counts["yeses_lost"])
            lost.add_metric([queue.name, "none"], counts["unanswered_lost"])
        yield from (held, lost)

    def _histograms(self) -> Iterator[Metric]:
        for family, (name, help_text) in _HISTOGRAMS.items():
            metric = HistogramMetricFamily(name, help_text, labels=["queue"])
            for queue, snapshot in self.readings:
                histogram = snapshot.histogram(family)
                bounds = [*(str(float(bound)) for bound in histogram["bounds"]), "+Inf"]
                buckets = list(zip(bounds, accumulate(histogram["counts"]), strict=True))
                metric.add_metric([queue.name], buckets, histogram["sum_seconds"])
            yield metric


def _product_gauges(parts: list[_Part]) -> Iterator[Metric]:
    for name, help_text in _PRODUCT_GAUGES.items():
        gauge = GaugeMetricFamily(f"rfifo_product_{name}", help_text, labels=_PART_LABELS)
        value_of = _GAUGES[name][1]
        for labels, reading in parts:
            if (value := value_of(*reading)) is not None:
                gauge.add_metric(labels, value)
        yield gauge
    bins = GaugeMetricFamily(
        "rfifo_product_bin_last_place",
        "A bin's last place in the product's line",
        labels=[*_PART_LABELS, "bin"],
    )
    for labels, (_, own) in parts:
        for number, bin_ in enumerate(own.plan["bins"], 1):
            bins.add_metric([*labels, str(number)], bin_["last"])
    yield bins


def _product_counters(parts: list[_Part]) -> Iterator[Metric]:
    names = [*_PART_LABELS, "outcome"]
    trips = CounterMetricFamily("rfifo_product_trips", "What became of the product's trips", labels=names)
    offers = CounterMetricFamily("rfifo_product_offers", "The product's offers that ended", labels=names)
    abandoned = CounterMetricFamily(
        "rfifo_product_abandoned_trips", "The product's trips whose riders gave up", labels=_PART_LABELS
    )
    completed = CounterMetricFamily(
        "rfifo_product_completed_trips", "The product's trips driven to the end", labels=_PART_LABELS
    )
    for labels, (_, own) in parts:
        completed.add_metric(labels, own.completed_trips())
        abandoned.add_metric(labels, own.abandoned_trips())
        ended: Counter[str] = Counter()
        for in_bin in own.offers_by_bin().values():
            ended.update(in_bin)
        for family, counts in ((trips, own.trips()), (offers, ended)):
            for outcome, count in counts.items():
                family.add_metric([*labels, outcome], count)
    yield from (trips, offers, abandoned, completed)
