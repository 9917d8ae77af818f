"""What a driver asks before they join."""

from rfifo.config.fields import Name
from rfifo.config.live.queue import LiveQueue
from rfifo.dispatch.store.rules import STANDARD
from rfifo.dispatch.store.views.quote import Quote
from rfifo.service.http.endpoint import EVERYONE, Call, Endpoints

routes = Endpoints("drivers", "/v1/queues/{queue}/quote")


@routes("GET", "", EVERYONE)
async def get_quote(call: Call, queue: LiveQueue, product: Name = STANDARD) -> Quote:
    """What joining now would bring, for one product. It holds no place, and nothing is stored."""
    driver_id = call.caller.actor if call.caller.role == "driver" else None
    quote = await queue.queries.quote(product, driver_id)
    if driver_id:
        quote["products"] = [name for name in quote["products"] if name in (STANDARD, *call.caller.products)]
    return quote
