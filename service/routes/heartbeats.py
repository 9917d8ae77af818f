"""Many drivers' heartbeats in one call."""

from typing import cast

from rfifo.config.live.catalog import Catalog
from rfifo.config.live.queue import LiveQueue
from rfifo.dispatch.store.commands import Once, Report, report
from rfifo.dispatch.store.views import Driver
from rfifo.service.http.endpoint import OPERATORS, Call, Endpoints
from rfifo.service.problems import Problem, ProblemDetails
from rfifo.service.schemas.heartbeats import Heartbeat, HeartbeatReplies, Heartbeats
from rfifo.service.schemas.position import Whereabouts, presences

routes = Endpoints("drivers", "/v1/queues/{queue}")
_UNKNOWN_DRIVER = Problem("unknown_driver").details


@routes("POST", "/heartbeats", OPERATORS | {"platform"})
async def heartbeats(call: Call, queue: LiveQueue, body: Heartbeats) -> HeartbeatReplies:
    """Up to 500 heartbeats, each as if it were sent alone. After a 503, some may have been taken."""
    items = [item for item in body.items if type(item) is Heartbeat]
    drivers = iter(await take_all(call.worker.catalog, queue.name, items, call.once, call.by))
    return {
        "items": [
            next(drivers) or _UNKNOWN_DRIVER if type(item) is Heartbeat else cast(ProblemDetails, item)
            for item in body.items
        ]
    }


async def take_all(
    catalog: Catalog, name: str, items: list[Heartbeat], once: Once | None, by: str | None = None
) -> list[Driver | None]:
    drivers: list[Driver | None] = []
    by_revision: dict[str, list[Report]] = {}

    async def take_more(queue: LiveQueue) -> list[Driver | None]:
        if queue.revision not in by_revision:
            by_revision[queue.revision] = [
                report(
                    item.driver_id,
                    present,
                    item.floor,
                    item.auto_floor,
                    present is None and item.whereabouts(queue.config) is Whereabouts.VAGUE,
                )
                for item, present in zip(items, presences(items, queue.config), strict=True)
            ]
        reports = by_revision[queue.revision]
        return await queue.commands.heartbeats(reports, start=len(drivers), by=by, once=once)

    # New rules repeat only the script that met them. A repeat of the whole call would count positions twice.
    while True:
        drivers += await catalog.use(name, take_more)
        if len(drivers) == len(items):
            return drivers
