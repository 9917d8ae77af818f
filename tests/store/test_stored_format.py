"""What a release stored opens, whole, in every later one. The data file must never be written again."""

import json
from pathlib import Path

from rfifo.dispatch.store.commands import Once
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.server.health import check_format
from tests.support.servers.redis_servers import RedisServer
from tests.support.store import Queue, Store


async def test_format_1_opens_and_goes_on(tmp_path):
    with RedisServer(tmp_path) as server:
        for command in json.loads(Path(__file__).with_name("format_1.json").read_text()):
            server.ask(*command)
        store = Store(Client(Address.parse(server.url)))
        store.now += 31_000
        await check_format(store.client)
        queue = Queue(store, "ord-0")
        queue.live = await store.catalog.load(queue.name)

        statuses = [(await queue.driver(name))["status"] for name in "abcdef"]
        assert statuses == ["matched", "waiting", "offered", "waiting", "away", "left"]
        assert (await queue.driver("b"))["min_net_earnings"] == 50
        await queue.join("g")
        assert (await queue.rejoin("d", once=Once("key", "rejoin d")))["queue_length"] == 4
        await queue.cancel("matched")
        assert await queue.line() == list("abcedg")

        await queue.accept((await queue.trip("offered"))["offer"]["offer_id"])
        await queue.set_paused(False)
        assert (await queue.driver("a"))["offer"]["trip_id"] == "waiting"
        await queue.wait(30)
        await queue.live.replan()
        now = await queue.snapshot()
        assert (now.plan["version"], now.trips()["matched"]) == (3, 2)
        assert await queue.violations() == []
        await store.client.close()
