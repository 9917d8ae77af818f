"""A driver's answer to an offer."""

from rfifo.config.live.queue import LiveQueue
from rfifo.dispatch.store.views import Driver
from rfifo.service.http.endpoint import DRIVERS, Call, Endpoints
from rfifo.service.http.replies import Held
from rfifo.service.schemas.parameters import OfferId

routes = Endpoints("offers", "/v1/queues/{queue}/offers/{offer_id}")
_TOO_LATE = ("unknown_offer", "offer_expired", "offer_withdrawn")


@routes("POST", "/decline", DRIVERS, *_TOO_LATE, "offer_accepted")
async def decline(call: Call, queue: LiveQueue, offer_id: OfferId) -> Driver:
    """Passes the trip on. The driver keeps their place."""
    return await queue.commands.decline(offer_id, actor=call.caller.actor, by=call.by, once=call.once)


@routes("POST", "/accept", DRIVERS, *_TOO_LATE, "offer_declined")
async def accept(call: Call, queue: LiveQueue, offer_id: OfferId) -> Driver | Held:
    """Takes the trip, and leaves the line. While an earlier offer of the trip is open, the yes is held."""
    driver = await queue.commands.accept(offer_id, actor=call.caller.actor, by=call.by, once=call.once)
    return Held(driver) if driver["offer"] and driver["offer"]["offer_id"] == offer_id else driver
