"""A queue as a whole: its plan, its line and its end."""

from typing import get_args

from rfifo.config.fields import Name
from rfifo.config.live.queue import LiveQueue
from rfifo.dispatch.store.log.id_search import FoundIds, Kind
from rfifo.dispatch.store.refusals import Refused
from rfifo.dispatch.store.rules import STANDARD
from rfifo.service.health import Health, health_of
from rfifo.service.http.conditions import etag_of
from rfifo.service.http.endpoint import EVERYONE, OPERATORS, PLATFORMS, Call, Endpoints
from rfifo.service.http.repeats import as_first_given
from rfifo.service.http.replies import Tagged
from rfifo.service.problems import Problem
from rfifo.service.schemas import queues as views
from rfifo.service.schemas.parameters import CountsSince, IdKind, IdPart, Limit, Ticket, milliseconds
from rfifo.service.schemas.pauses import Pause

routes = Endpoints("queues", "/v1/queues")


@routes("GET", "", EVERYONE)
async def list_queues(call: Call) -> views.QueuePage:
    """Every queue, by name. While a shard of a Cluster is down, its queues are named in `unavailable`."""
    client, catalog = call.worker.client, call.worker.catalog
    readings = await catalog.use_all(LiveQueue.with_snapshot)
    page: views.QueuePage = {"items": [], "next": None}
    for reading in readings:
        if not isinstance(reading, Exception):
            page["items"].append(views.summary(*reading))
        elif isinstance(reading, Refused) or not client.shards_down:
            raise reading
    if len(page["items"]) < len(readings):
        read = {reading[0].name for reading in readings if not isinstance(reading, Exception)}
        page["unavailable"] = [name for name in await catalog.registry.all() if name not in read]
    return page


@routes("GET", "/{queue}", EVERYONE)
async def get_queue(_: Call, queue: LiveQueue) -> Tagged[views.Queue]:
    """The queue's length, rules and bins."""
    return await tagged_view(queue)


@routes("GET", "/{queue}/plan", EVERYONE, lenient=True)
async def get_plan(_: Call, queue: LiveQueue, product: Name = STANDARD) -> views.Plan:
    """The plan in force, for one product."""
    now = (await queue.queries.snapshot()).by_product().get(product)
    if now is None:
        raise Refused("unknown_product")
    return views.plan_view(queue, now, product)


@routes("GET", "/{queue}/stats", OPERATORS)
async def get_stats(_: Call, queue: LiveQueue, since: CountsSince = None) -> views.Stats:
    """The queue's counts, as the console shows them.

    With `since`, they run from a sample. One is taken every five minutes, and kept for two days.
    """
    # The sample is read first, so that no count is below it.
    sample = await queue.queries.sample(milliseconds(since)) if since else None
    return views.stats_view(*await queue.with_snapshot(), sample)


@routes("GET", "/{queue}/health", OPERATORS)
async def get_queue_health(call: Call, queue: LiveQueue) -> Health:
    """Whether the queue is well, and if not why. It answers 200 either way."""
    return await health_of(call.worker, queue)


@routes("GET", "/{queue}/ids", OPERATORS)
async def search_ids(
    _: Call, queue: LiveQueue, contains: IdPart, kind: IdKind = None, limit: Limit = 20
) -> FoundIds:
    """The drivers, trips and riders in the log whose id contains a text."""
    return await queue.queries.find_ids(contains, [kind] if kind else get_args(Kind), limit)


@routes("GET", "/{queue}/drivers", PLATFORMS)
async def list_drivers(
    _: Call, queue: LiveQueue, limit: Limit = 100, cursor: Ticket | None = None, product: Name | None = None
) -> views.DriverPage:
    """The line, or one product's part of it, from its head. Pass `next` as `cursor` for the next page."""
    items, following = await queue.queries.drivers(limit, cursor, product=product)
    return {"items": items, "next": following}


@routes("DELETE", "/{queue}", OPERATORS, "defined_by_file", "queue_not_empty")
async def delete_queue(call: Call, queue: Name, force: bool = False) -> None:
    """Deletes the queue, with its log. With drivers in line, that needs `force`."""
    if is_in_file(call, queue):
        raise Problem("defined_by_file")
    await call.worker.catalog.delete(queue, force=force, by=call.by)


@routes("POST", "/{queue}/pause", OPERATORS)
async def pause(call: Call, queue: LiveQueue, body: Pause) -> views.Queue:
    """Stops new offers. Open offers stand and trips wait. Drivers still join, unless it has `close`.

    If the queue is paused already, only what is given changes, and `warnings` says what did.
    """
    earlier = await queue.commands.set_paused(
        True, by=call.by, reason=body.reason, close=body.close, freeze=body.freeze, once=call.once
    )
    paused = await _current(call, queue.name)
    paused["warnings"] = [*body.warnings(earlier), *paused["warnings"]]
    return await as_first_given(queue, call.once, paused)


@routes("POST", "/{queue}/resume", OPERATORS)
async def resume(call: Call, queue: LiveQueue) -> views.Queue:
    """Lets offers go on, oldest trip first."""
    await queue.commands.set_paused(False, by=call.by, once=call.once)
    return await as_first_given(queue, call.once, await _current(call, queue.name))


@routes("POST", "/{queue}/plan/reset", OPERATORS)
async def reset_plan(call: Call, queue: LiveQueue) -> views.Queue:
    """Forgets every product's estimates, learned cost and margins, and plans from the rules' figures again.

    Every driver keeps their place, and open offers stand. It works in a queue file's queue too.
    """
    await queue.reset_plan(by=call.by, once=call.once)
    return await as_first_given(queue, call.once, await _current(call, queue.name))


async def _current(call: Call, name: str) -> views.Queue:
    return views.queue_view(*await call.worker.catalog.use(name, LiveQueue.with_snapshot))


async def tagged_view(queue: LiveQueue) -> Tagged[views.Queue]:
    return Tagged(views.queue_view(*await queue.with_snapshot()), etag_of(queue))


def is_in_file(call: Call, name: str) -> bool:
    if not call.worker.file.has_loaded:
        raise Problem("store_unavailable")
    return name in call.worker.file.queues
