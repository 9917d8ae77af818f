"""One address moves to a promoted replica, and the connections to the old primary stay open."""

import asyncio
from contextlib import asynccontextmanager, suppress

import pytest

from rfifo.dispatch.store.connection.subscriptions import Subscriptions
from rfifo.dispatch.store.refusals import StoreUnavailable
from tests.long.failures.watched import watched
from tests.support.programs import free_port
from tests.support.servers.lossy_proxy import LossyProxy
from tests.support.servers.redis_servers import RedisServer
from tests.support.waiting import eventually

NO_INFO = {"rename_command": 'INFO ""'}


@asynccontextmanager
async def listening(client, channel):
    subscriptions, wake = Subscriptions(client), asyncio.Event()
    with subscriptions.listen(channel, wake):
        await asyncio.wait_for(wake.wait(), 20)
        yield wake
    await subscriptions.close()


@pytest.mark.parametrize("options", [{}, NO_INFO], ids=["info", "no info"])
@pytest.mark.parametrize("fate", ["demoted", "left without replicas", "hangs up on all but subscribers"])
async def test_calls_and_subscriptions_follow_the_address(tmp_path, fate, options):
    with (
        RedisServer(tmp_path, **options) as old,
        RedisServer(tmp_path, **options) as heir,
        LossyProxy(old.port) as address,
    ):
        async with watched(f"redis://127.0.0.1:{address.port}") as client, listening(client, "news") as wake:
            await asyncio.gather(*(client.command("SET", "key", "old") for _ in range(200)))
            address.server_port = heir.port
            old.ask(
                *{
                    "demoted": ("REPLICAOF", "127.0.0.1", free_port()),
                    "left without replicas": ("CONFIG", "SET", "min-replicas-to-write", 1),
                    "hangs up on all but subscribers": ("CLIENT", "KILL", "TYPE", "normal"),
                }[fate]
            )

            async def has_followed():
                with suppress(StoreUnavailable):
                    await client.command("SET", "key", "new")
                    return heir.ask("SPUBLISH", "news", "")

            wake.clear()
            await eventually(has_followed)
            await asyncio.wait_for(wake.wait(), 20)
            assert set(await asyncio.gather(*(client.command("GET", "key") for _ in range(200)))) == {b"new"}
