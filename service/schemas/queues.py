"""The bodies and replies of the routes for a queue as a whole."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, NotRequired, cast

from pydantic import with_config
from typing_extensions import TypedDict

from rfifo.config.live import plan
from rfifo.config.live.catalog import Preview
from rfifo.config.live.queue import LiveQueue
from rfifo.config.queue.changes import Change, changes
from rfifo.config.queue.keys import QueueConfig, warnings_of
from rfifo.dispatch.mechanism.bins import Bin
from rfifo.dispatch.mechanism.economy import Mechanism
from rfifo.dispatch.store.rules import STANDARD
from rfifo.dispatch.store.snapshot import Histogram, OverlapCounts, Sample, Snapshot
from rfifo.dispatch.store.views import Driver, moment
from rfifo.service.events.types import Event as Event
from rfifo.service.schemas.pauses import PauseNote, pause_note


@with_config(use_attribute_docstrings=True)
class QueueSummary(TypedDict):
    name: str
    """Names the queue in paths."""
    airport: str
    """A driver stands in one queue of an airport at a time."""
    mechanism: Mechanism
    """How the driver of each offer is chosen."""
    paused: bool
    """True while an operator has stopped new offers."""
    length: int
    """How many drivers are in line, with those who are away."""


@with_config(use_attribute_docstrings=True)
class DryRun(TypedDict):
    """What the call would have done."""

    creates: bool
    """True if there is no such queue yet."""
    changes: list[Change]
    """How the rules differ from those in force. It is empty for a new queue."""
    defined_by_file: bool
    """True if a queue file defines the queue, so that only a change of that file can apply the rules."""


class Queue(QueueSummary):
    """`rules` is a body that PUT takes. Offers follow `bins` under randomized FIFO only."""

    bins: list[Bin]
    """The stretches of the line that a trip's first, second and later offers go to."""
    rules: QueueConfig
    """The rules in force."""
    warnings: list[str]
    """What looks wrong in the rules, for people."""
    pause_reason: str | None
    """The operator's reason for a pause, as free text."""
    closed: bool
    """True while a pause refuses new joins."""
    frozen: bool
    """True while a pause stops every clock of absence."""
    dry_run: NotRequired[DryRun]
    """Only in the reply to a dry run, which changed nothing."""


@dataclass(frozen=True)
class Plan(plan.Plan):
    """Where the bins lie, and what theory expects of each mechanism. Both are empty until a trip is known."""

    made_at: datetime
    """When the plan was made."""
    product: str
    """The product that it is for."""


class ProductStats(TypedDict):
    """One product's part of the queue's counts."""

    length: int
    """How many drivers in line serve the product."""
    waiting_trips: int
    """Its trips that have no driver to ask."""
    longest_wait_seconds: float
    """The time since the oldest waiting trip was requested, or 0 if none waits."""
    abandoned_trips: int
    """The cancelled trips whose riders gave up waiting for a driver."""
    equilibrium_length: float | None
    """The length at which theory expects its line to settle."""
    trips: dict[str, int]
    """Its trips, by outcome."""
    offers: dict[str, dict[str, int]]
    """Its offers, by bin and then by outcome."""


class Stats(QueueSummary):
    """Counts from `since` until now. `offers` is by bin ("none" for other ranges), then outcome."""

    away: int
    """How many drivers in line are away."""
    on_break: int
    """How many of those are on a break."""
    open_offers: int
    """How many offers are open."""
    waiting_trips: int
    """How many trips have no driver to ask."""
    longest_wait_seconds: float
    """The time since the oldest waiting trip was requested, or 0 if none waits."""
    abandoned_trips: int
    """The cancelled trips whose riders gave up waiting for a driver."""
    equilibrium_length: float | None
    """The length at which theory expects the line to settle."""
    trips: dict[str, int]
    """Trips that were `matched`, `cancelled`, `unfulfilled` or `released`."""
    offers: dict[str, dict[str, int]]
    """By bin, the offers that were `accepted`, `declined`, `expired` or `withdrawn`."""
    overlap: OverlapCounts
    """What came of asking several bins at once."""
    match_seconds: Histogram
    """The time from a request to its match."""
    driver_wait_seconds: Histogram
    """The time from a join to a match."""
    products: dict[str, ProductStats]
    """Each product's part of the counts."""
    pause: PauseNote | None
    """The pause in force."""
    since: datetime | None
    """When the counts really start, which may not be the time asked for. Null is when the queue was made."""


@with_config(use_attribute_docstrings=True)
class QueuePage(TypedDict):
    items: list[QueueSummary]
    """Every queue, by name."""
    next: str | None
    """Always null, since one page holds them all."""
    unavailable: NotRequired[list[str]]
    """The queues that are left out, while a shard of a Redis Cluster is down."""


@with_config(use_attribute_docstrings=True)
class DriverPage(TypedDict):
    items: list[Driver]
    """The drivers, from the head."""
    next: str | None
    """The `cursor` of the next page. Null on the last."""


@with_config(use_attribute_docstrings=True)
class EventPage(TypedDict):
    items: list[Event]
    """The events."""
    next: str | None
    """The `cursor` of the next page. Null on the last."""
    abridged: NotRequired[bool]
    """True for a platform's token. Checkpoints are left out, so `seq` has gaps, and no audit can use it."""


def summary(queue: LiveQueue, now: Snapshot) -> QueueSummary:
    return {
        "name": queue.name,
        "airport": queue.keys.airport,
        "mechanism": queue.config.mechanism,
        "paused": now.paused,
        "length": now.length,
    }


def queue_view(queue: LiveQueue, now: Snapshot) -> Queue:
    plans = {name: own.plan for name, own in now.by_product().items()}
    return _under_rules(queue.name, queue.config, plans, now)


def preview_view(preview: Preview, *, defined_by_file: bool) -> Queue:
    name, config, plans, now, queue = preview
    view = _under_rules(name, config, plans, now)
    found = changes(queue.config.model_dump(mode="json"), config.model_dump(mode="json")) if queue else []
    view["dry_run"] = {"creates": queue is None, "changes": found, "defined_by_file": defined_by_file}
    if defined_by_file:
        view["warnings"].insert(0, "A queue file defines this queue. To apply these rules, change the file.")
    return view


def _under_rules(
    name: str, config: QueueConfig, plans: dict[str, dict[str, Any]], now: Snapshot | None
) -> Queue:
    return {
        "name": name,
        "airport": config.airport or name,
        "mechanism": config.mechanism,
        "paused": bool(now and now.paused),
        "length": now.length if now else 0,
        "bins": plans[STANDARD]["bins"],
        "rules": config,
        "warnings": warnings_of(config, plans),
        "pause_reason": now.pause.get("reason") if now and now.pause else None,
        "closed": bool(now and now.closed),
        "frozen": bool(now and now.frozen),
    }


def plan_view(queue: LiveQueue, own: Snapshot, product: str) -> Plan:
    # A plan that a replica of an older version made has learned nothing, and lacks these fields.
    unlearned = {
        "learned_cost_per_hour": None,
        "cost_per_hour": queue.config.product(product).driver_cost_per_hour,
        "bin_results": [None] * len(own.plan["bins"]),
        "reach": [],
        "usual_trips": [],
    }
    missing = {name: value for name, value in unlearned.items() if name not in own.plan}
    return cast(Plan, own.plan | missing | {"made_at": moment(own.planned_at), "product": product})


def stats_view(queue: LiveQueue, now: Snapshot, start: Sample | None = None) -> Stats:
    if start:
        now = start.taken_from(now)
    return {
        **summary(queue, now),
        "away": now.away,
        "on_break": now.on_break,
        "open_offers": now.open_offers,
        "waiting_trips": now.waiting_trips,
        "longest_wait_seconds": now.longest_wait_seconds(),
        "abandoned_trips": now.abandoned_trips(),
        "equilibrium_length": now.equilibrium_length(queue.config.mechanism),
        "trips": now.trips(),
        "offers": now.offers_by_bin(),
        "overlap": now.overlap(),
        "match_seconds": now.histogram("match"),
        "driver_wait_seconds": now.histogram("wait"),
        "products": {name: _product_stats(queue, own) for name, own in now.by_product().items()},
        "pause": pause_note(now.pause) if now.pause else None,
        "since": moment(start.at) if start else None,
    }


def _product_stats(queue: LiveQueue, own: Snapshot) -> ProductStats:
    return {
        "length": own.length,
        "waiting_trips": own.waiting_trips,
        "longest_wait_seconds": own.longest_wait_seconds(),
        "abandoned_trips": own.abandoned_trips(),
        "equilibrium_length": own.equilibrium_length(queue.config.mechanism),
        "trips": own.trips(),
        "offers": own.offers_by_bin(),
    }
