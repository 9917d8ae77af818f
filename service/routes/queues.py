"""A queue as a whole: its rules, plan and line."""

import re
from typing import Annotated, Any, Self, cast, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from rfifo.config.fields import MAX_TEXT_LENGTH
from rfifo.config.live.lot_move import strands_drivers
from rfifo.config.live.queue import LiveQueue
from rfifo.config.queue.keys import STRICT, Name, QueueConfig, Text, in_words
from rfifo.dispatch.store.log.id_search import FoundIds, Kind, find_ids
from rfifo.dispatch.store.refusals import Refused
from rfifo.dispatch.store.rules import STANDARD
from rfifo.dispatch.store.samples import find_sample
from rfifo.dispatch.store.views import moment
from rfifo.service.http.problems import Problem, invalid
from rfifo.service.routes.endpoint import EVERYONE, OPERATORS, Call, Endpoints
from rfifo.service.schemas import queue_views as views
from rfifo.service.schemas.times import Time, milliseconds

routes = Endpoints("queues", "/v1/queues")
Limit = Annotated[int, Field(ge=1, le=1000)]
Ticket = Annotated[str, Field(pattern=r"^[0-9]{1,15}$"), in_words("the `next` of an earlier page")]
CountsSince = Annotated[
    Time | None,
    Field(description="Count from this time, as nearly as is known.", examples=["2026-01-31T08:00:00Z"]),
]
IdPart = Annotated[
    str, Field(min_length=1, max_length=128, description="Any part of an id. The case of A to Z is ignored.")
]
IdKind = Annotated[Kind | None, Field(description="Only ids of this kind.")]


class Pause(BaseModel):
    """Any body is taken. A `reason` is cut to one line that fits, and all else is ignored."""

    # The first release took any body here.
    model_config = STRICT | ConfigDict(extra="ignore")

    reason: Text | None = Field(None, examples=["The road to the terminals is closed"])
    """Free text, which is logged and shown as the queue's `pause_reason`."""

    @field_validator("reason", mode="before")
    @classmethod
    def _fitted(cls, reason: object) -> str | None:
        line = re.sub(r"[\x00-\x1f\x7f]+", " ", reason).strip() if isinstance(reason, str) else ""
        return line[:MAX_TEXT_LENGTH] or None

    @classmethod
    def model_validate_json(cls, json_data: str | bytes | bytearray, **options: Any) -> Self:
        try:
            return super().model_validate_json(json_data, **options)
        except ValidationError:
            return cls(reason=None)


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
async def get_queue(_: Call, queue: LiveQueue) -> views.Queue:
    """The queue's length, rules and bins."""
    return views.queue_view(*await queue.with_snapshot())


@routes("GET", "/{queue}/plan", EVERYONE, lenient=True)
async def get_plan(_: Call, queue: LiveQueue, product: Name = STANDARD) -> views.Plan:
    """The plan in force, for one product."""
    now = (await queue.queries.snapshot()).by_product().get(product)
    if now is None:
        raise Refused("unknown_product")
    return cast(views.Plan, now.plan | {"made_at": moment(now.planned_at), "product": product})


@routes("GET", "/{queue}/stats", OPERATORS, lenient=True)
async def get_stats(_: Call, queue: LiveQueue, since: CountsSince = None) -> views.Stats:
    """The queue's counts, as the console shows them.

    With `since`, they run from a sample. One is taken every five minutes, and kept for two days.
    """
    # The sample is read first, so that no count is below it.
    sample = await find_sample(queue.queries.runner, milliseconds(since)) if since else None
    return views.stats_view(*await queue.with_snapshot(), sample)


@routes("GET", "/{queue}/ids", OPERATORS)
async def search_ids(
    _: Call, queue: LiveQueue, contains: IdPart, kind: IdKind = None, limit: Limit = 20
) -> FoundIds:
    """The drivers, trips and riders in the log whose id contains a text."""
    return await find_ids(queue.queries.runner, contains, [kind] if kind else get_args(Kind), limit)


@routes("GET", "/{queue}/drivers", OPERATORS)
async def list_drivers(
    _: Call, queue: LiveQueue, limit: Limit = 100, cursor: Ticket | None = None, product: Name | None = None
) -> views.DriverPage:
    """The line, or one product's part of it, from its head. Pass `next` as `cursor` for the next page."""
    items, following = await queue.queries.drivers(limit, cursor, product=product)
    return {"items": items, "next": following}


@routes("PUT", "/{queue}", OPERATORS, "defined_by_file", "airport_fixed", "lot_moved", lenient=True)
async def put_queue(
    call: Call, queue: Name, body: QueueConfig, force: bool = False
) -> tuple[views.Queue, bool]:
    """Creates the queue, or replaces its rules. Every driver keeps their place.

    With drivers in line, moving the lot more than 50 km needs `force`.
    """
    _refuse_if_in_file(call, queue)
    if body.lot and (fault := body.lot.shape.ring_fault):
        raise invalid(("lot", fault))
    if not force and await strands_drivers(call.worker.catalog, queue, body):
        raise Problem("lot_moved")
    _, created = await call.worker.catalog.put(queue, body)
    return await _current(call, queue), created


@routes("DELETE", "/{queue}", OPERATORS, "defined_by_file", "queue_not_empty")
async def delete_queue(call: Call, queue: Name, force: bool = False) -> None:
    """Deletes the queue, with its log. With drivers in line, that needs `force`."""
    _refuse_if_in_file(call, queue)
    await call.worker.catalog.delete(queue, force=force)


@routes("POST", "/{queue}/pause", OPERATORS)
async def pause(call: Call, queue: LiveQueue, body: Pause) -> views.Queue:
    """Stops new offers. Open offers stand, drivers still join, and trips wait."""
    await queue.commands.set_paused(True, by=call.caller.subject, reason=body.reason, once=call.once)
    return await _current(call, queue.name)


@routes("POST", "/{queue}/resume", OPERATORS)
async def resume(call: Call, queue: LiveQueue) -> views.Queue:
    """Lets offers go on, oldest trip first."""
    await queue.commands.set_paused(False, by=call.caller.subject, once=call.once)
    return await _current(call, queue.name)


async def _current(call: Call, name: str) -> views.Queue:
    return views.queue_view(*await call.worker.catalog.use(name, LiveQueue.with_snapshot))


def _refuse_if_in_file(call: Call, name: str) -> None:
    if not call.worker.file.has_loaded:
        raise Problem("store_unavailable")
    if name in call.worker.file.queues:
        raise Problem("defined_by_file")
