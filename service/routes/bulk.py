"""Many places at once: a line that moves in from another system, and one that an outage has emptied."""

from collections import Counter
from typing import Any, cast

from rfifo.config.live.queue import LiveQueue
from rfifo.dispatch.store.bulk import Restoration, arrival
from rfifo.dispatch.store.commands import report
from rfifo.dispatch.store.refusals import Refused
from rfifo.dispatch.store.views import Driver, moment
from rfifo.service.http.endpoint import OPERATORS, Call, Endpoints
from rfifo.service.http.repeats import as_first_given
from rfifo.service.problems import Problem, ProblemDetails, invalid
from rfifo.service.schemas.bulk import (
    Arrival,
    Import,
    ImportedDriver,
    ImportReplies,
    Restore,
    RestoredPlace,
    RestoreReply,
    SkippedPlace,
)
from rfifo.service.schemas.parameters import milliseconds
from rfifo.service.schemas.position import presences

routes = Endpoints("drivers", "/v1/queues/{queue}")

_MAX_LISTED = 1000
_TIME = "%Y-%m-%d %H:%M:%S UTC"
_TWICE = invalid(("driver_id", "is given twice; the item with the earliest joined_at was used")).details
_MISTAKES = {
    "future": ("joined_at", "is in the future; check its time zone"),
    "too_old": ("joined_at", "is more than 24 hours ago"),
    "unknown_product": ("products", "the queue has no such product"),
}


@routes("POST", "/drivers/import", OPERATORS | {"platform"})
async def import_drivers(call: Call, queue: LiveQueue, body: Import) -> ImportReplies:
    """Puts up to 500 drivers at the tail, in the order of `joined_at`, from when their waits count.

    An item may be refused as a join is, or with `stay_ended`. After a 503, repeat the call.
    """
    sent = [(index, item) for index, item in enumerate(body.items) if type(item) is Arrival]
    earliest: dict[str, int] = {}
    for index, item in sorted(sent, key=lambda pair: pair[1].joined_at):
        earliest.setdefault(item.driver_id, index)
    taken = await _import_all(call, queue.name, [body.items[index] for index in earliest.values()])
    replies = dict(zip(earliest.values(), taken, strict=True))
    return {
        "items": [
            replies.get(index, _TWICE) if type(item) is Arrival else cast(ProblemDetails, item)
            for index, item in enumerate(body.items)
        ]
    }


@routes("POST", "/restore", OPERATORS)
async def restore_places(call: Call, queue: LiveQueue, body: Restore, dry_run: bool = False) -> RestoreReply:
    """Gives back, in their old order, all places that were lost through absence since a time.

    A driver gets no offer until they are heard from. After a 503, repeat the call.
    """
    # A key's digest leaves out the query, so a trial's would stand for the real thing.
    once, since = None if dry_run else call.once, milliseconds(body.since)
    if once and (first := await queue.bulk.kept_document(once)):
        return cast(RestoreReply, first)
    try:
        restoration = await queue.bulk.restore_lost(
            since, body.reason, dry_run=dry_run, by=call.by, once=once
        )
    except Refused as refusal:
        if refusal.code == "future_since":
            raise invalid(("since", "is in the future; check its time zone")) from None
        raise
    return await as_first_given(queue, once, _restore_reply(restoration, since, dry_run=dry_run))


async def _import_all(call: Call, name: str, items: list[Arrival]) -> list[ImportedDriver | ProblemDetails]:
    taken: list[tuple[str, Driver | None]] = []
    by_revision: dict[str, list[dict[str, Any]]] = {}

    async def take_more(queue: LiveQueue) -> list[tuple[str, Driver | None]]:
        if queue.revision not in by_revision:
            by_revision[queue.revision] = list(map(_for_script, items, presences(items, queue.config)))
        arrivals = by_revision[queue.revision]
        return await queue.bulk.import_some(arrivals, start=len(taken), by=call.by, once=call.once)

    # New rules repeat only the script that met them.
    while True:
        taken += await call.worker.catalog.use(name, take_more)
        if len(taken) == len(items):
            return [_import_reply(*each) for each in taken]


def _for_script(item: Arrival, present: bool | None) -> dict[str, Any]:
    heard = report(item.driver_id, present, item.floor, item.auto_floor)
    return arrival(heard, milliseconds(item.joined_at), item.products, item.metadata)


def _import_reply(outcome: str, driver: Driver | None) -> ImportedDriver | ProblemDetails:
    if driver:
        return {**driver, "imported": outcome == "imported"}
    return (invalid(_MISTAKES[outcome]) if outcome in _MISTAKES else Problem(outcome)).details


def _restore_reply(restoration: Restoration, since: int, *, dry_run: bool) -> RestoreReply:
    restored, skipped = list[RestoredPlace](), list[SkippedPlace]()
    for claim, outcome, position in restoration.settled:
        driver_id, lost_at = claim.driver_id, moment(claim.lost_at)
        if outcome == "restored":
            restored.append({"driver_id": driver_id, "lost_at": lost_at, "position": position})
        else:
            skipped.append({"driver_id": driver_id, "lost_at": lost_at, "reason": outcome})
    skipped.sort(key=lambda each: each["reason"] == "already_restored")
    return {
        "dry_run": dry_run,
        "restored_count": len(restored),
        "skipped_count": len(skipped),
        "skipped_by_reason": dict(Counter(each["reason"] for each in skipped)),
        "restored": restored[:_MAX_LISTED],
        "skipped": skipped[:_MAX_LISTED],
        "warnings": _reach_warnings(restoration, since),
    }


def _reach_warnings(restoration: Restoration, since: int) -> list[str]:
    if restoration.trimmed_at:
        start, why = restoration.trimmed_at, "the log holds no more than log_length events"
    elif restoration.since > since:
        start, why = restoration.since, "a restore reaches back 24 hours"
    else:
        return []
    return [f"Places that were lost before {moment(start):{_TIME}} were not found, since {why}."]
