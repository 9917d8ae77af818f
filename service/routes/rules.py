"""Changes to a queue's rules, and their history."""

import asyncio
import random
from collections.abc import Callable

from rfifo.config.fields import Name
from rfifo.config.live.lot_move import strands_drivers
from rfifo.config.live.queue import LiveQueue
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.refusals import Refused, StoreUnavailable
from rfifo.service.http.conditions import check_if_match, etag_of
from rfifo.service.http.endpoint import OPERATORS, Call, Endpoints
from rfifo.service.http.replies import Tagged
from rfifo.service.problems import Problem, invalid
from rfifo.service.routes.queues import is_in_file, tagged_view
from rfifo.service.schemas import queues as views
from rfifo.service.schemas.parameters import IfMatch, Limit, Ticket
from rfifo.service.schemas.rules import QueuePatch, RevisionPage, revision_page

routes = Endpoints("queues", "/v1/queues/{queue}")
_REFUSALS = ("defined_by_file", "airport_fixed", "lot_moved", "precondition_failed")
# The longest pause after each try that another change came ahead of.
_PAUSE_SECONDS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 0.5, *(1.0,) * 8)


@routes("PUT", "", OPERATORS, *_REFUSALS, lenient=True)
async def put_queue(
    call: Call,
    queue: Name,
    body: QueueConfig,
    force: bool = False,
    dry_run: bool = False,
    if_match: IfMatch = None,
) -> Tagged[tuple[views.Queue, bool]]:
    """Creates the queue, or replaces its rules. Every driver keeps their place.

    With drivers in line, moving the lot more than 50 km needs `force`.
    """

    def given(_: LiveQueue | None) -> QueueConfig:
        _check_lot(body)
        return body

    return await _change(call, queue, given, if_match, force=force, dry_run=dry_run, is_patch=False)


@routes("PATCH", "", OPERATORS, *_REFUSALS)
async def patch_queue(
    call: Call,
    queue: Name,
    body: QueuePatch,
    force: bool = False,
    dry_run: bool = False,
    if_match: IfMatch = None,
) -> Tagged[views.Queue]:
    """Changes only the keys that are given, as a JSON Merge Patch (RFC 7396). Otherwise it is like PUT.

    It never undoes a change that someone else makes at the same time.
    """

    def patched(current: LiveQueue | None) -> QueueConfig:
        assert current is not None
        config = body.applied_to(current.config)
        if config.lot != current.config.lot:
            _check_lot(config)
        return config

    (view, _), etag = await _change(
        call, queue, patched, if_match, force=force, dry_run=dry_run, is_patch=True
    )
    return Tagged(view, etag)


@routes("GET", "/revisions", OPERATORS)
async def list_revisions(
    call: Call, queue: LiveQueue, limit: Limit = 100, cursor: Ticket | None = None
) -> RevisionPage:
    """The last hundred sets of rules, newest first. A page ends early once it holds about 32 MB."""
    await call.worker.catalog.inherit_rules(queue)
    return await revision_page(queue.revisions.newest_first(int(cursor) if cursor else None), limit)


async def _change(
    call: Call,
    name: str,
    new_rules: Callable[[LiveQueue | None], QueueConfig],
    if_match: str | None,
    *,
    force: bool,
    dry_run: bool,
    is_patch: bool,
) -> Tagged[tuple[views.Queue, bool]]:
    """A change that rests on the rules in force is made only if they still are, and else starts again."""
    catalog, in_file = call.worker.catalog, is_in_file(call, name)
    if in_file and not dry_run:
        raise Problem("defined_by_file")
    for pause in _PAUSE_SECONDS:
        current = await catalog.find(name)
        if is_patch and current is None:
            raise Refused("unknown_queue")
        check_if_match(if_match, current)
        config = new_rules(current)
        if not force and await strands_drivers(catalog, name, config):
            raise Problem("lot_moved")
        replacing = current if is_patch or if_match is not None else None
        try:
            if dry_run:
                preview = await catalog.preview(name, config, replacing=replacing)
                view = views.preview_view(preview, defined_by_file=in_file)
                return Tagged((view, False), etag_of(preview.queue) if preview.queue else None)
            _, created = await catalog.put(name, config, by=call.by, replacing=replacing)
        except Refused as refusal:
            if refusal.code != "rules_changed":
                raise
            await asyncio.sleep(random.uniform(0, pause))
        else:
            view, etag = await catalog.use(name, tagged_view)
            return Tagged((view, created), etag)
    raise StoreUnavailable("the queue's rules keep changing")


def _check_lot(config: QueueConfig) -> None:
    if config.lot and (fault := config.lot.shape.ring_fault):
        raise invalid(("lot", fault))
