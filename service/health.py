"""Whether a queue is well, and if not why. The limits follow the alerts in deploy/prometheus."""

from collections.abc import Iterator
from typing import Literal

from pydantic import with_config
from typing_extensions import TypedDict

from rfifo.config.live.queue import LiveQueue
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.refusals import StoreFull
from rfifo.dispatch.store.snapshot import Snapshot
from rfifo.service.runtime.worker import Worker

Severity = Literal["critical", "warning"]

_RECENT_MS = 15 * 60_000
# Below these, it may be chance or a quiet night.
_FEW, _MANY = 3, 10
_LONG_WAIT_SECONDS = 30
_SLOW_MATCH_SECONDS = 120
_UNSERVED_SHARE = 0.3
_OVERDUE_MS = 5000
_PLAN_SLACK_SECONDS = 300
_WEBHOOK_LAG_SECONDS = 10
_ARCHIVE_SLACK_SECONDS = 300


@with_config(use_attribute_docstrings=True)
class Finding(TypedDict):
    code: str
    """What is wrong, for programs. More codes may come."""
    severity: Severity
    """`critical` if riders go unserved now."""
    detail: str
    """What is wrong, for people. Its wording may change."""


@with_config(use_attribute_docstrings=True)
class Health(TypedDict):
    """Judged from this moment and about the last 15 minutes."""

    well: bool
    """True if there are no findings."""
    findings: list[Finding]
    """What is wrong, the gravest first."""


async def health_of(worker: Worker, queue: LiveQueue) -> Health:
    sample = await queue.queries.sample((await queue.queries.snapshot()).now - _RECENT_MS)
    # Read after the sample, so that no count is below it.
    now = await queue.queries.snapshot()
    found = [
        *await _of_the_service(worker, queue),
        *findings(queue.config, sample.taken_from(now) if sample else now),
    ]
    found.sort(key=lambda finding: finding["severity"] != "critical")
    return {"well": not found, "findings": found}


def findings(config: QueueConfig, recent: Snapshot) -> Iterator[Finding]:
    """Causes come before their effects. `recent` counts only the last minutes."""
    if recent.paused:
        riders = f" {_count(recent.waiting_trips, 'rider is', 'riders are')} waiting."
        detail = "It is paused, so no offers are made." + riders * bool(recent.waiting_trips)
        yield _finding("paused", detail, critical=recent.waiting_trips > 0)
    if recent.overdue_ms > _OVERDUE_MS:
        late = f"Offers or trips are {_time(recent.overdue_ms / 1000)} past their deadline"
        yield _finding("overdue", f"{late}, and the service has not ended them.", critical=True)
    if recent.away >= _FEW and recent.away > recent.length / 2:
        yield _finding("drivers_away", f"{recent.away:,} of the {recent.length:,} drivers in line are away.")
    products = recent.by_product()
    for product, own in products.items():
        of_product = f" for {product}" if len(products) > 1 else ""
        if not recent.paused:
            yield from _waiting(own, of_product, all_away=recent.away == recent.length)
        yield from _unserved(own, of_product)
    yield from _slow_matches(recent)
    if recent.length >= config.capacity:
        yield _finding("line_full", "The line is full, so no driver can join.")
    plan_age = (recent.now - recent.planned_at) / 1000
    if recent.plan_failed or plan_age > 3 * config.replan_seconds + _PLAN_SLACK_SECONDS:
        yield _finding("plan_stale", f"No new plan has been made for {_time(plan_age)}.")


def _waiting(own: Snapshot, of_product: str, *, all_away: bool) -> Iterator[Finding]:
    if not own.waiting_trips:
        return
    riders = f"{_count(own.waiting_trips, 'rider is', 'riders are')} waiting{of_product}"
    if not own.length:
        nobody = "no driver in line serves it" if of_product else "no driver is in line"
        yield _finding("no_drivers", f"{riders}, and {nobody}.", critical=True)
    elif all_away:
        yield _finding("no_drivers", f"{riders}, and every driver in line is away.", critical=True)
    elif own.waiting_trips >= _MANY or own.longest_wait_seconds() >= _LONG_WAIT_SECONDS:
        why = "Each driver is away, has another offer, or has had or may not have the trip."
        yield _finding("trips_waiting", f"{riders}, for up to {_time(own.longest_wait_seconds())}. {why}")


def _unserved(own: Snapshot, of_product: str) -> Iterator[Finding]:
    trips = own.trips()
    served = max(0, trips["matched"] - trips["released"])
    unserved = trips["unfulfilled"] + own.abandoned_trips()
    asked = served + unserved
    if unserved >= (_MANY if served else _FEW) and unserved > _UNSERVED_SHARE * asked:
        detail = f"{unserved:,} of the last {asked:,} trips{of_product} got no driver."
        yield _finding("trips_unserved", detail, critical=unserved >= _MANY and unserved > served)


def _slow_matches(recent: Snapshot) -> Iterator[Finding]:
    times = recent.histogram("match")
    pairs = zip(times["bounds"], times["counts"], strict=False)
    matches = sum(times["counts"])
    slow = matches - sum(count for bound, count in pairs if bound <= _SLOW_MATCH_SECONDS)
    if matches >= _MANY and slow > matches / 10:
        detail = f"{slow:,} of the last {matches:,} matches took over {_time(_SLOW_MATCH_SECONDS)}."
        yield _finding("matches_slow", detail)


async def _of_the_service(worker: Worker, queue: LiveQueue) -> list[Finding]:
    """Faults under which every figure of the queue can still look right."""
    found = []
    try:
        await queue.maintenance.check_room()
    except StoreFull:
        detail = "Redis is full, so joins and trip requests are refused."
        found.append(_finding("store_full", detail, critical=True))
    if worker.webhook_throttle and (lag := (await queue.outbox.backlog()).lag_seconds) > _WEBHOOK_LAG_SECONDS:
        detail = f"The webhook is {_time(lag)} behind, so the platform may not hear of offers in time."
        found.append(_finding("webhook_behind", detail, critical=True))
    if archiver := worker.archiver:
        lag = (await archiver.cursor(queue.keys).backlog()).lag_seconds
        if lag > archiver.target.interval_seconds + _ARCHIVE_SLACK_SECONDS:
            found.append(_finding("archive_behind", f"The archive is {_time(lag)} behind."))
    return found


def _finding(code: str, detail: str, *, critical: bool = False) -> Finding:
    return {"code": code, "severity": "critical" if critical else "warning", "detail": detail}


def _count(number: int, one: str, several: str) -> str:
    return f"{number:,} {one if number == 1 else several}"


def _time(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 120 else f"{seconds / 60:,.0f} min"
