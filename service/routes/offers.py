"""A driver's answer to an offer."""

from typing import Annotated

from pydantic import Field

from rfifo.config.live.queue import LiveQueue
from rfifo.config.settings.identity import Id
from rfifo.dispatch.store.views import Driver
from rfifo.service.http.replies import Held
from rfifo.service.routes.endpoint import DRIVERS, Call, Endpoints

routes = Endpoints("offers", "/v1/queues/{queue}/offers/{offer_id}")
OfferId = Annotated[Id, Field(examples=["920a6b904fb62e6d-2f1-8c3d0"])]
_TOO_LATE = ("unknown_offer", "offer_expired", "offer_withdrawn")


@routes("POST", "/decline", DRIVERS, *_TOO_LATE, "offer_accepted")
async def decline(call: Call, queue: LiveQueue, offer_id: OfferId) -> Driver:
    """Passes the trip on. The driver keeps their place."""
    return await queue.commands.decline(offer_id, actor=call.caller.actor, once=call.once)


@routes("POST", "/accept", DRIVERS, *_TOO_LATE, "offer_declined")
async def accept(call: Call, queue: LiveQueue, offer_id: OfferId) -> Driver | Held:
    """Takes the trip, and leaves the line. While an earlier offer of the trip is open, the yes is held."""
    driver = await queue.commands.accept(offer_id, actor=call.caller.actor, once=call.once)
    return Held(driver) if driver["offer"] and driver["offer"]["offer_id"] == offer_id else driver
