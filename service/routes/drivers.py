"""A driver's place in the line."""

from functools import partial
from typing import Annotated

from pydantic import BaseModel, Field

from rfifo.config.live.queue import LiveQueue
from rfifo.config.queue.keys import MAX_EARNINGS, STRICT, Name, Text
from rfifo.config.queue.product import MAX_PRODUCTS
from rfifo.config.settings.identity import Id
from rfifo.dispatch.store.commands import Floor
from rfifo.dispatch.store.refusals import Refused
from rfifo.dispatch.store.rules import STANDARD
from rfifo.dispatch.store.views import Driver
from rfifo.service.http.problems import Problem, invalid
from rfifo.service.routes.endpoint import DRIVERS, OPERATORS, Call, Endpoints
from rfifo.service.schemas.metadata import Metadata
from rfifo.service.schemas.position import Position, Whereabouts
from rfifo.service.streams.sse import Stream

routes = Endpoints("drivers", "/v1/queues/{queue}/drivers/{driver_id}")
DriverId = Annotated[Id, Field(examples=["driver-17"])]
_MAX_BAN_SECONDS = 366 * 86_400


class PhoneReport(Position):
    """Where the phone is, and the driver's floors. A floor that is left out stays.

    Null clears `min_net_earnings`. `auto_floor` makes a floor follow the driver's place.
    """

    min_net_earnings: float | None = Field(None, ge=-MAX_EARNINGS, le=MAX_EARNINGS, examples=[20.0])
    """The driver's floor: trips worth less are declined for them. Null clears it."""
    auto_floor: bool | None = None
    """True also declines trips below the floor that is suggested for the driver's place."""

    @property
    def floor(self) -> Floor:
        cleared = self.min_net_earnings is None and "min_net_earnings" in self.model_fields_set
        return False if cleared else self.min_net_earnings


class Join(PhoneReport):
    """A phone's report, with the driver's products, and facts for the rider to see once matched.

    A new stay serves `standard` unless it says otherwise. A driver in line keeps what is left out.
    """

    products: list[Name] | None = Field(
        None, min_length=1, max_length=2 * MAX_PRODUCTS, examples=[["standard"]]
    )
    """The kinds of trip that the driver serves."""
    metadata: Metadata | None = Field(None, examples=[{"plate": "AB 12345"}])
    """Up to 2,048 bytes of JSON, which the matched trip shows as `driver_metadata`."""


class Reason(BaseModel):
    model_config = STRICT

    reason: Text = Field(examples=["Phone failed; seen in the lot"])
    """Free text, which is logged."""


class Removal(Reason):
    ban_seconds: float = Field(0.0, ge=0, le=_MAX_BAN_SECONDS)
    """How long the driver may not join this queue."""


class Restored(Driver):
    """A driver whose place was given back. `warnings` says if a trip is still theirs."""

    warnings: list[str]
    """Names each trip at the airport that is still matched to the driver."""


@routes("POST", "/heartbeat", DRIVERS, "unknown_driver")
async def heartbeat(call: Call, queue: LiveQueue, driver_id: DriverId, body: PhoneReport) -> Driver:
    """Shows that the driver is there. Where the queue has a lot, only a fix inside it does."""
    present = body.whereabouts(queue.config).present
    return await queue.commands.heartbeat(
        driver_id, present=present, floor=body.floor, auto_floor=body.auto_floor, once=call.once
    )


@routes("POST", "/join", DRIVERS, "banned", "outside_lot", "in_another_queue", "queue_full")
async def join(call: Call, queue: LiveQueue, driver_id: DriverId, body: Join) -> tuple[Driver, bool]:
    """Joins the line at the tail. A driver who is in it keeps their place, and is back if they were away."""
    if call.caller.actor and (barred := set(body.products or ()) - {STANDARD, *call.caller.products}):
        raise Problem("forbidden", f"The token's products claim does not name {min(barred)}.")
    whereabouts = body.whereabouts(queue.config)
    present = whereabouts.present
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
            once=call.once,
        )
    except Refused as refusal:
        if refusal.code == "unknown_product":
            raise invalid(("products", f"the queue has only {', '.join(queue.config.by_product)}")) from None
        raise


@routes("POST", "/rejoin", DRIVERS, "unknown_driver", "not_in_line")
async def rejoin(call: Call, queue: LiveQueue, driver_id: DriverId) -> Driver:
    """Moves to the tail. An offer in hand is declined."""
    return await queue.commands.rejoin(driver_id, once=call.once)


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
    return await queue.commands.leave(driver_id, once=call.once)


@routes("POST", "/remove", OPERATORS, "unknown_driver")
async def remove(call: Call, queue: LiveQueue, driver_id: DriverId, body: Removal) -> Driver:
    """Takes the driver out of the line, and bars them from it for `ban_seconds`. The reason is logged."""
    return await queue.commands.remove(
        driver_id, body.reason, by=call.caller.subject, ban_seconds=body.ban_seconds, once=call.once
    )


@routes("POST", "/restore", OPERATORS, "unknown_driver", "in_another_queue")
async def restore(call: Call, queue: LiveQueue, driver_id: DriverId, body: Reason) -> Restored:
    """Gives the driver their last place back, and lifts their ban. The reason is logged."""
    driver = await queue.commands.restore(driver_id, body.reason, by=call.caller.subject, once=call.once)
    found = await call.worker.catalog.use_all(partial(_trip_warning, queue.keys.airport, driver_id))
    return {**driver, "warnings": [warning for warning in found if isinstance(warning, str)]}


async def _trip_warning(airport: str, driver_id: str, queue: LiveQueue) -> str | None:
    """A trip in any queue of the airport keeps the driver busy."""
    if queue.keys.airport != airport:
        return None
    try:
        driver = await queue.queries.driver(driver_id)
        trip_id = driver["trip_id"] or driver["last_trip_id"]
        if not trip_id or (await queue.queries.trip(trip_id, driver=driver_id))["status"] != "matched":
            return None
    except Refused:
        return None
    return (
        f"Trip {trip_id} in {queue.name} is still matched to this driver. Cancel it if it will not be driven."
    )
