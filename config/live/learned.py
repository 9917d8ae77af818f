"""What each product's plans have learned, and how that changes with new rules and new traffic."""

from collections import defaultdict
from typing import NamedTuple

from rfifo.config.live.estimates import Estimates, same_basis
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.maintenance import PlanJob, StoredQueue
from rfifo.dispatch.store.rules import STANDARD


class LearnedState(NamedTuple):
    """The estimates that one product's plan hands on to the next. Every version reads them."""

    estimates: Estimates = Estimates()
    quiet_minutes: float = 0.0


def stored_states(stored: StoredQueue | PlanJob) -> dict[str, LearnedState]:
    entries = {STANDARD: (stored.estimates, stored.quiet_minutes), **stored.product_estimates}
    return {name: LearnedState(Estimates(**estimates), quiet) for name, (estimates, quiet) in entries.items()}


def states_to_keep(stored: StoredQueue, config: QueueConfig) -> tuple[dict[str, LearnedState], bool]:
    """What still means the same under new rules, and whether a product that stays had to start again."""
    old, new = QueueConfig.model_validate_json(stored.config).given_by_product, config.given_by_product
    staying = {name: state for name, state in stored_states(stored).items() if name in new}
    kept = {name: state for name, state in staying.items() if same_basis(old[name], new[name])}
    return kept, len(kept) < len(staying)


def seen_by_product(job: PlanJob) -> defaultdict[str, dict[str, int]]:
    seen: defaultdict[str, dict[str, int]] = defaultdict(dict)
    for name, count in job.seen.items():
        product, _, counted = name.rpartition("/")
        seen[product or STANDARD][counted] = count
    return seen


def states_after(config: QueueConfig, job: PlanJob) -> dict[str, LearnedState]:
    """Takes in the traffic since the last plan."""
    states, seen = stored_states(job), seen_by_product(job)
    for name, own in config.by_product.items():
        # Riders and drivers keep away from a paused queue, so a pause says nothing of the traffic.
        if job.paused or not own.live:
            continue
        last = states.get(name, LearnedState())
        new = LearnedState(
            *last.estimates.advanced(own, seen[name], job.elapsed_ms / 60_000, last.quiet_minutes)
        )
        # Other products took more of its drivers than had come, which leaves no supply to plan from.
        drained = config.products and seen[name].get("drivers", 0) < 0 and not new.estimates.arrivals
        states[name] = last if drained else new
    return states
