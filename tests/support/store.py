"""The store with no service in front, on a clock that the test moves."""

import random
import secrets
from contextlib import contextmanager

import fakeredis
import orjson
import pytest
from fakeredis.aioredis import FakeAsyncRedisConnection

from rfifo.audit.auditor import audit
from rfifo.config.live.catalog import Catalog
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.refusals import Refused
from rfifo.dispatch.store.scripting.scripts import Script
from tests.support.invariants import Invariants


class FakeClient(Client):
    """fakeredis does not read a script's first line of flags."""

    def __init__(self):
        options = {"connection_class": FakeAsyncRedisConnection, "server": fakeredis.FakeServer()}
        super().__init__(Address("single", options), lanes=1)

    async def run(self, script, key, arguments, *, confirm=False):
        return await super().run(Script.of(f"--{script.source}"), key, arguments)


class CheckedClient(Invariants, Client):
    pass


class CheckedFakeClient(Invariants, FakeClient):
    pass


def checked_client(url):
    """With no address, its server is fakeredis."""
    return CheckedClient(Address.parse(url)) if url else CheckedFakeClient()


@contextmanager
def refused(code):
    with pytest.raises(Refused) as refusal:
        yield
    assert refusal.value.code == code


def as_sent(view):
    """With its times as text, as `Queue.log` has them."""
    return orjson.loads(orjson.dumps(view))


class Store:
    def __init__(self, client, seed=0):
        self.client = client
        self.now = 1_800_000_000_000
        self.catalog = Catalog(client, lambda: self.now, random.Random(seed).randbytes)
        self.airport = f"a{secrets.token_hex(4)}"
        self.queues = []

    async def queue(self, drivers=(), **rules):
        """A new queue at this store's airport, with these drivers in line."""
        queue = Queue(self, f"{self.airport}-{len(self.queues)}")
        self.queues.append(queue)
        await queue.configure(**rules)
        for driver_id in drivers:
            await queue.join(driver_id)
        return queue

    async def keys(self):
        pattern = ("KEYS", f"*{self.airport}*")
        return [
            key for node in self.client.topology.primaries for key in await self.client.send(node, pattern)
        ]


class Queue:
    """Has every command and query of the store, by its name."""

    def __init__(self, store, name):
        self.store = store
        self.name = name

    def __getattr__(self, name):
        live = self.live
        return (
            getattr(live.commands, name, None)
            or getattr(live.bulk, name, None)
            or getattr(live.queries, name)
        )

    async def configure(self, **rules):
        config = QueueConfig.model_validate({"airport": self.store.airport, **rules})
        self.live, _ = await self.store.catalog.put(self.name, config)

    async def wait(self, seconds):
        """Moves the clock on, sweeping at each deadline on the way."""
        end = self.store.now + round(seconds * 1000)
        while (pause := await self.live.maintenance.sweep()) is not None:
            if pause and self.store.now >= end:
                break
            self.store.now = min(end, self.store.now + round(pause * 1000))
        self.store.now = end

    async def offered(self, earnings=30.0, **request):
        """Requests a trip, and returns its first offer."""
        trip, _ = await self.request("loop", earnings=earnings, **request)
        return trip["offer"]

    async def passed_on(self, offer):
        """Declines the offer, and returns its trip's next."""
        await self.decline(offer["offer_id"])
        return (await self.trip(offer["trip_id"]))["offer"]

    async def declined_by_all(self, earnings=30.0):
        """Requests a trip, and returns the offers that it makes as each is declined."""
        offers, offer = [], await self.offered(earnings)
        while offer:
            offers.append(offer)
            offer = await self.passed_on(offer)
        return offers

    async def line(self):
        return [driver["driver_id"] for driver in (await self.drivers(10_000))[0]]

    async def standing(self, driver_id):
        driver = await self.driver(driver_id)
        return driver["status"], driver["position"], driver["reason"]

    async def log(self, *types, **wanted):
        """The events as the service sends them."""
        events, _ = await self.events(1_000_000, **wanted)
        return [event for event in as_sent(events) if not types or event["type"] in types]

    async def violations(self):
        return audit(await self.log()).violations
