"""How each product's plan fares. Every series has a `product`, even in a queue with only `standard`."""

from collections.abc import Iterable, Iterator

from prometheus_client.core import GaugeMetricFamily, Metric

from rfifo.config.live.queue import LiveQueue
from rfifo.dispatch.store.rules import STANDARD
from rfifo.dispatch.store.snapshot import Snapshot

_LABELS = ("queue", "product")
_FATES = ("there", "earlier", "later", "not_taken")


def feedback_metrics(readings: Iterable[tuple[LiveQueue, Snapshot]]) -> Iterator[Metric]:
    configured = GaugeMetricFamily(
        "rfifo_configured_cost_per_hour", "The rules' driver_cost_per_hour", labels=_LABELS
    )
    learned = GaugeMetricFamily(
        "rfifo_learned_cost_per_hour", "What drivers' answers say that their time is worth", labels=_LABELS
    )
    shares = GaugeMetricFamily(
        "rfifo_bin_trips_ratio", "Where a bin's recent trips were taken", labels=[*_LABELS, "bin", "fate"]
    )
    for queue, snapshot in readings:
        # A plan that a replica of an older version made lacks what is read with `get`.
        for product, plan in ({STANDARD: snapshot.plan} | snapshot.product_plans).items():
            labels = [queue.name, product]
            configured.add_metric(labels, queue.config.product(product).driver_cost_per_hour)
            if cost := plan.get("learned_cost_per_hour"):
                learned.add_metric(labels, cost)
            for number, result in enumerate(plan.get("bin_results", ()), 1):
                for fate in _FATES if result else ():
                    shares.add_metric([*labels, str(number), fate], result[fate])
    yield from (configured, learned, shares)
