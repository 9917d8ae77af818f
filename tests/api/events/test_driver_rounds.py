import asyncio
import math
from contextlib import asynccontextmanager
from functools import partial

import orjson
import pytest
from prometheus_client import Gauge

from rfifo.config.settings.serve import Settings
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.connection.subscriptions import Subscriptions
from rfifo.dispatch.store.scripting.scripts import SCRIPTS
from rfifo.service.access.tokens import Caller
from rfifo.service.streams.driver_rounds import DriverRounds
from rfifo.service.streams.sse import KEEP_ALIVE, Streams, data_line
from tests.support.servers.redis_servers import RedisServer
from tests.support.store import Store
from tests.support.waiting import eventually


class Watched(Client):
    """Counts the reads of drivers, and can hold back the reply to a round's."""

    def __init__(self, url):
        super().__init__(Address.parse(url))
        self.reads = {"get_driver": 0, "get_drivers": 0}
        self.gate = asyncio.Event()
        self.gate.set()

    async def run(self, script, key, arguments, *, confirm=False):
        reply = await super().run(script, key, arguments, confirm=confirm)
        for name in self.reads:
            self.reads[name] += script is SCRIPTS[name]
        if script is SCRIPTS["get_drivers"]:
            await self.gate.wait()
        return reply


@pytest.fixture(scope="module")
def unswept_redis(tmp_path_factory):
    """Services on the shared server would run these queues' deadlines by the real clock."""
    with RedisServer(tmp_path_factory.mktemp("redis")) as server:
        yield server


@pytest.fixture
async def store(unswept_redis):
    store = Store(Watched(unswept_redis.url))
    yield store
    for queue in store.queues:
        await store.catalog.delete(queue.name, force=True)
    await store.client.close()


async def until(condition):
    async with asyncio.timeout(10):
        while not condition():
            await asyncio.sleep(0.005)


@asynccontextmanager
async def following(queue, driver_ids, round_seconds=0.03):
    """Yields what each driver's stream has sent, once only rounds serve them. A keep-alive is None."""
    subscriptions = Subscriptions(queue.store.client)
    rounds = DriverRounds(subscriptions, round_seconds)
    streams = Streams(Settings(), subscriptions, Gauge("streams", "", registry=None))
    sent = {driver_id: [] for driver_id in driver_ids}

    async def follow(driver_id):
        async def send(message):
            if body := message.get("body"):
                sent[driver_id].append(None if body == KEEP_ALIVE else orjson.loads(body[6:]))

        stream = rounds.stream(queue.live.queries, await queue.driver(driver_id))
        await streams.serve(stream, Caller("operator", None, math.inf, None), asyncio.Event().wait, send)
        sent[driver_id].append("ended")

    async def some_rounds_read_nobody():
        before = queue.store.client.reads["get_driver"]
        enough = {driver_id: len(each) + 8 for driver_id, each in sent.items()}
        await until(lambda: all(len(sent[each]) > count for each, count in enough.items()))
        return queue.store.client.reads["get_driver"] == before

    async with asyncio.TaskGroup() as tasks:
        for driver_id in driver_ids:
            tasks.create_task(follow(driver_id))
        # A new stream reads for itself until it is subscribed and has caught up.
        await eventually(some_rounds_read_nobody)
        yield sent
        streams.stop()
    await subscriptions.close()


def as_sent(driver):
    return orjson.loads(data_line(driver)[6:])


def latest(sent):
    return next(filter(None, reversed(sent)))


async def test_quiet_streams_get_places_pauses_and_keep_alives_with_no_read_of_their_own(store):
    queue = await store.queue(products={"xl": {}}, drivers_per_minute=1.0)
    driver_ids = [f"d{number}" for number in range(131)]
    for number, driver_id in enumerate(driver_ids):
        await queue.join(driver_id, products=[["xl", "standard"], ["standard"], ["xl"]][number % 3])
    reads = store.client.reads
    async with following(queue, driver_ids[1:]) as sent:
        for change in (partial(queue.leave, "d0"), partial(queue.set_paused, True)):
            own_reads = reads["get_driver"]
            await change()
            truth = {each["driver_id"]: as_sent(each) for each in (await queue.drivers(1000))[0]}
            await until(lambda truth=truth: {each: latest(sent[each]) for each in sent} == truth)
            assert reads["get_driver"] == own_reads
        assert latest(sent["d3"])["places"]["xl"]["position"] == 2

        count = len(sent["d130"])
        await until(lambda: len(sent["d130"]) > count + 2)
        before, count = dict(reads), len(sent["d130"])
        await until(lambda: len(sent["d130"]) > count + 2)
        assert reads == before
        assert not any(sent["d130"][count:])


async def test_a_slow_round_does_not_take_a_stream_back_to_an_older_state(store):
    queue, client = await store.queue("ab"), store.client
    async with following(queue, "b") as sent:
        client.gate.clear()
        rounds = client.reads["get_drivers"]
        await queue.leave("a")
        await until(lambda: client.reads["get_drivers"] > rounds)
        await queue.offered()
        await until(lambda: latest(sent["b"])["status"] == "offered")
        count = len(sent["b"])
        client.gate.set()
        await until(lambda: len(sent["b"]) > count + 2)
        assert not any(sent["b"][count:])


async def test_streams_read_for_themselves_when_a_round_hangs(store):
    queue, client = await store.queue("ab"), store.client
    async with following(queue, "b") as sent:
        client.gate.clear()
        await queue.leave("a")
        await until(lambda: latest(sent["b"])["position"] == 1)
        client.gate.set()


async def test_out_of_the_line_a_ban_runs_out_and_a_stream_ends_with_its_record(store, unswept_redis):
    queue = await store.queue("a")
    await queue.remove("a", "why", ban_seconds=5)
    async with following(queue, "a") as sent:
        assert latest(sent["a"])["banned_until"]
        store.now += 6000
        await until(lambda: latest(sent["a"])["banned_until"] is None)
        unswept_redis.client.delete(queue.live.keys.driver("a"))
        await until(lambda: sent["a"][-1] == "ended")
