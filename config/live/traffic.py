"""What is known of each product's traffic, and how that changes with new rules and new traffic."""

from collections import defaultdict
from typing import NamedTuple

from rfifo.config.live.estimates import Estimates, same_basis
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.maintenance import PlanJob, StoredQueue
from rfifo.dispatch.store.rules import STANDARD


class Knowledge(NamedTuple):
    """What is known of one product's traffic."""

    estimates: Estimates = Estimates()
    quiet_minutes: float = 0.0


def stored_knowledge(stored: StoredQueue | PlanJob) -> dict[str, Knowledge]:
    entries = {STANDARD: (stored.estimates, stored.quiet_minutes), **stored.product_estimates}
    return {name: Knowledge(Estimates(**estimates), quiet) for name, (estimates, quiet) in entries.items()}


def knowledge_to_keep(stored: StoredQueue, config: QueueConfig) -> tuple[dict[str, Knowledge], bool]:
    """What still means the same under new rules, and whether a product that stays had to start again."""
    old = QueueConfig.model_validate_json(stored.config).by_product
    staying = {name: known for name, known in stored_knowledge(stored).items() if name in config.by_product}
    kept = {name: known for name, known in staying.items() if same_basis(old[name], config.product(name))}
    return kept, len(kept) < len(staying)


def knowledge_after(config: QueueConfig, job: PlanJob) -> dict[str, Knowledge]:
    """Takes in the traffic since the last plan."""
    knowledge = stored_knowledge(job)
    seen: defaultdict[str, dict[str, int]] = defaultdict(dict)
    for name, count in job.seen.items():
        product, _, counted = name.rpartition("/")
        seen[product or STANDARD][counted] = count

    for name, own in config.by_product.items():
        # Riders and drivers keep away from a paused queue, so a pause says nothing of the traffic.
        if job.paused or not own.live:
            continue
        last = knowledge.get(name, Knowledge())
        new = Knowledge(
            *last.estimates.advanced(own, seen[name], job.elapsed_ms / 60_000, last.quiet_minutes)
        )
        # Other products took more of its drivers than had come, which leaves no supply to plan from.
        drained = config.products and seen[name].get("drivers", 0) < 0 and not new.estimates.arrivals
        knowledge[name] = last if drained else new
    return knowledge
