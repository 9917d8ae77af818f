"""The people at an airport, each with a generated client, and the line and trips that they should see."""

from fifo_client import AuthenticatedClient, models
from fifo_client.api.drivers import get_driver, get_quote, heartbeats, join
from fifo_client.api.offers import accept, decline
from fifo_client.api.queues import list_drivers
from fifo_client.api.trips import list_trips, request_trip

INSIDE = {"latitude": 10.5, "longitude": 10.5}
OUTSIDE = {"latitude": 20.0, "longitude": 20.0}


def products_of(driver_id):
    return ["standard", "xl"] if driver_id.startswith("van") else ["standard"]


def standing_of(trip):
    """In the words of `Airport.trips`."""
    stage = "completed" if trip.completed_at else "started" if trip.started_at else trip.status
    return ["cancelled", None] if trip.status == "cancelled" else [stage, trip.driver_id]


class Airport:
    """`line` and `trips` follow from what people do, and never from what the service says of places."""

    def __init__(self, url, queue, tokens):
        self.queue = queue
        self.clients = {
            name: AuthenticatedClient(
                url, token, raise_on_unexpected_status=True, httpx_args={"trust_env": False}
            )
            for name, token in tokens.items()
        }
        # Everyone who has a claim to a place, from the head, and those of them who are out of the line.
        self.order, self.gone = [], set()
        # By id: its stage and its driver.
        self.trips = {}

    @property
    def line(self):
        return [driver_id for driver_id in self.order if driver_id not in self.gone]

    def line_of(self, product):
        return [driver_id for driver_id in self.line if product in products_of(driver_id)]

    def call(self, who, route, *path, **inputs):
        reply = route.sync(self.queue, *path, client=self.clients[who], **inputs)
        assert not isinstance(reply, models.ProblemDetails), reply
        return reply

    def refusal(self, who, route, *path, **inputs):
        return route.sync(self.queue, *path, client=self.clients[who], **inputs).code

    def items(self, route, **query):
        """A whole list, as the backend reads it."""
        while True:
            page = self.call("platform", route, limit=7, **query)
            yield from page.items
            if page.next_ is None:
                return
            query["cursor"] = page.next_

    def driver(self, driver_id):
        return self.call(driver_id, get_driver, driver_id)

    def join(self, driver_id):
        """After a quote, which must come true."""
        products = products_of(driver_id)
        quotes = [self.call(driver_id, get_quote, product=product) for product in products]
        driver = self.call(driver_id, join, driver_id, body=models.Join(products=products, **INSIDE))
        self.order = [*(each for each in self.order if each != driver_id), driver_id]
        self.gone.discard(driver_id)
        for quote in quotes:
            place = driver.places[quote.product]
            assert quote.position == place.position == len(self.line_of(quote.product))
            assert quote.estimated_wait_seconds == place.estimated_wait_seconds
            assert quote.usual_net_earnings > 0
            assert (quote.products, quote.needs_position, quote.closed) == (products, True, False)

    def feed(self, driver_ids):
        """One round of the platform's heartbeats."""
        items = [models.Heartbeat(driver_id=driver_id, **INSIDE) for driver_id in driver_ids]
        return self.call("platform", heartbeats, body=models.Heartbeats(items)).items

    def request(self, trip_id, who="platform", **details):
        self.trips[trip_id] = ["searching", None]
        body = models.TripRequest(destination="town", trip_id=trip_id, **details)
        return self.call(who, request_trip, body=body)

    def match(self, offers):
        """The last of a trip's drivers says yes, and gets it once those ahead have declined."""
        *earlier, last = offers
        answer = self.call(last.driver_id, accept, last.offer_id)
        assert answer.status == ("offered" if earlier else "matched")
        for offer in earlier:
            self.call(offer.driver_id, decline, offer.offer_id)
        return self.note_match(last)

    def note_match(self, offer):
        assert offer.driver_id in self.line_of(offer.product)
        assert self.driver(offer.driver_id).trip.trip_id == offer.trip_id
        self.gone.add(offer.driver_id)
        self.trips[offer.trip_id] = ["matched", offer.driver_id]
        return offer.driver_id

    def check(self, away=()):
        """Every place in every product's line, and every trip."""
        drivers = list(self.items(list_drivers))
        assert [driver.driver_id for driver in drivers] == self.line
        for driver in drivers:
            for product in products_of(driver.driver_id):
                assert driver.places[product].position == self.line_of(product).index(driver.driver_id) + 1
        assert {driver.driver_id for driver in drivers if driver.status == "away"} == set(away)
        listed = [(trip.trip_id, standing_of(trip)) for trip in self.items(list_trips)]
        assert sorted(listed) == sorted(self.trips.items())
