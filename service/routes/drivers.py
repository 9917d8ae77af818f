"""A driver's place in the line."""

from functools import partial

from rfifo.config.live.queue import LiveQueue
from rfifo.dispatch.store.refusals import Refused
from rfifo.dispatch.store.rules import STANDARD
from rfifo.dispatch.store.views import Driver, RemovedDriver
from rfifo.service.http.endpoint import DRIVERS, OPERATORS, Call, Endpoints
from rfifo.service.http.repeats import as_first_given
from rfifo.service.problems import Problem, invalid
from rfifo.service.schemas.drivers import (
    Join,
    PhoneReport,
    Reason,
    Removal,
    Removed,
    Restored,
    RestorePreview,
)
from rfifo.service.schemas.parameters import DriverId
from rfifo.service.schemas.position import Whereabouts
from rfifo.service.streams.sse import Stream

routes = Endpoints("drivers", "/v1/queues/{queue}/drivers/{driver_id}")

_TIME = "%Y-%m-%d %H:%M:%S UTC"
_NO_BREAK = ("breaks_off", "no_break_left", "still_returning", "offer_accepted")
_NO_PLACE = (
    "No place came back: the driver has been out of the line for longer than the queue keeps a place. "
    "No ban is left, so they may join at the tail."
)


@routes("POST", "/heartbeat", DRIVERS, "unknown_driver")
async def heartbeat(call: Call, queue: LiveQueue, driver_id: DriverId, body: PhoneReport) -> Driver:
    """Shows that the driver is there. Where the queue has a lot, only a fix inside it does."""
    whereabouts = body.whereabouts(queue.config)
    return await queue.commands.heartbeat(
        driver_id,
        present=whereabouts.present,
        vague=whereabouts is Whereabouts.VAGUE,
        floor=body.floor,
        auto_floor=body.auto_floor,
        by=call.by,
        once=call.once,
    )


@routes("POST", "/join", DRIVERS, "banned", "outside_lot", "in_another_queue", "queue_closed", "queue_full")
async def join(call: Call, queue: LiveQueue, driver_id: DriverId, body: Join) -> tuple[Driver, bool]:
    """Joins the line at the tail. A driver who is in it keeps their place, and is back if they were away."""
    if call.caller.actor and (barred := set(body.products or ()) - {STANDARD, *call.caller.products}):
        raise Problem("forbidden", f"The token's products claim does not name {min(barred)}.")
    whereabouts = body.whereabouts(queue.config)
    present = whereabouts.present
    if present is None and call.once and await queue.commands.is_repeat(call.once):
        # The lot has changed since the first try, whose reply the script has.
        present = False
    if present is None:
        # The lot may have been taken away through another worker. Then this raises, and the call runs again.
        await queue.queries.snapshot()
        raise whereabouts.join_refusal()
    try:
        return await queue.commands.join(
            driver_id,
            present=present,
            in_margin=whereabouts is Whereabouts.IN_MARGIN,
            floor=body.floor,
            auto_floor=body.auto_floor,
            products=body.products,
            metadata=body.metadata,
            by=call.by,
            once=call.once,
        )
    except Refused as refusal:
        if refusal.code == "unknown_product":
            raise invalid(("products", f"the queue has only {', '.join(queue.config.by_product)}")) from None
        raise


@routes("POST", "/rejoin", DRIVERS, "unknown_driver", "not_in_line")
async def rejoin(call: Call, queue: LiveQueue, driver_id: DriverId) -> Driver:
    """Moves to the tail. An offer in hand is declined."""
    return await queue.commands.rejoin(driver_id, by=call.by, once=call.once)


@routes("POST", "/break", DRIVERS, "unknown_driver", "not_in_line", *_NO_BREAK)
async def start_break(call: Call, queue: LiveQueue, driver_id: DriverId) -> Driver:
    """Starts a break: the driver keeps their place, and gets no offers. An offer in hand is declined."""
    return await queue.commands.start_break(driver_id, by=call.by, once=call.once)


@routes("DELETE", "/break", DRIVERS, "unknown_driver")
async def end_break(call: Call, queue: LiveQueue, driver_id: DriverId) -> Driver:
    """Ends the break, if there is one. With a lot, the driver stays away until a fix shows them in it."""
    return await queue.commands.end_break(driver_id, by=call.by, once=call.once)


@routes("GET", "", DRIVERS, "unknown_driver")
async def get_driver(_: Call, queue: LiveQueue, driver_id: DriverId) -> Driver:
    """The driver's place, estimated wait and open offer."""
    return await queue.queries.driver(driver_id)


@routes("GET", "/events", DRIVERS, "unknown_driver", "too_many_streams", "shutting_down")
async def follow_driver(call: Call, queue: LiveQueue, driver_id: DriverId) -> Stream:
    """The driver as server-sent events: the current state, then each change. It ends with the token."""
    return call.worker.driver_rounds.stream(queue.queries, await queue.queries.driver(driver_id))


@routes("POST", "/leave", DRIVERS, "unknown_driver")
async def leave(call: Call, queue: LiveQueue, driver_id: DriverId) -> Driver:
    """Gives up the place. An offer in hand is declined, and a later join starts at the tail."""
    return await queue.commands.leave(driver_id, by=call.by, once=call.once)


@routes("POST", "/remove", OPERATORS, "unknown_driver")
async def remove(call: Call, queue: LiveQueue, driver_id: DriverId, body: Removal) -> Removed:
    """Takes the driver out of the line, and bars them from it for `ban_seconds`. The reason is logged."""
    driver = await queue.commands.remove(
        driver_id, body.reason, by=call.by, ban_seconds=body.ban_seconds, once=call.once
    )
    return {**driver, "warnings": _ban_warnings(driver, bans=body.ban_seconds > 0)}


@routes("GET", "/restore", OPERATORS, "unknown_driver", "in_another_queue")
async def preview_restore(_: Call, queue: LiveQueue, driver_id: DriverId) -> RestorePreview:
    """What a restore would do now. It changes nothing."""
    position, changes = await queue.queries.preview_restore(driver_id)
    return RestorePreview(position=position, changes=changes)


@routes("POST", "/restore", OPERATORS, "unknown_driver", "in_another_queue")
async def restore(call: Call, queue: LiveQueue, driver_id: DriverId, body: Reason) -> Restored:
    """Gives the driver their last place back if it is recent, and lifts their ban. The reason is logged."""
    driver = await queue.commands.restore(driver_id, body.reason, by=call.by, once=call.once)
    found = await call.worker.catalog.use_all(partial(_trip_warning, queue.keys.airport, driver_id))
    warnings = [warning for warning in found if isinstance(warning, str)]
    restored: Restored = {**driver, "warnings": warnings if driver["position"] else [_NO_PLACE, *warnings]}
    return await as_first_given(queue, call.once, restored)


def _ban_warnings(driver: RemovedDriver, *, bans: bool) -> list[str]:
    until, replaced = driver["banned_until"], driver.get("replaced_ban_until")
    if until and not bans:
        return [
            f"Nothing changed: the driver was out of the line, and their ban stands until {until:{_TIME}}."
        ]
    if until and replaced and until < replaced:
        return [
            f"This shortened the driver's ban. It ends at {until:{_TIME}}, and not at {replaced:{_TIME}}."
        ]
    return []


async def _trip_warning(airport: str, driver_id: str, queue: LiveQueue) -> str | None:
    """A trip in any queue of the airport keeps the driver busy."""
    if queue.keys.airport != airport:
        return None
    try:
        driver = await queue.queries.driver(driver_id)
        trip_id = driver["trip_id"] or driver["last_trip_id"]
        trip = await queue.queries.trip(trip_id, driver=driver_id) if trip_id else None
    except Refused:
        return None
    if not trip or trip["status"] != "matched" or trip["completed_at"]:
        return None
    return (
        f"Trip {trip_id} in {queue.name} is still matched to this driver. Cancel it if it will not be driven."
    )
