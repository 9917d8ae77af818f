"""The caller's CPU time for one script call: our client, and redis-py's with their retries turned off."""

import asyncio
import statistics
import time
from collections.abc import Awaitable, Callable
from typing import Any

from redis.asyncio import Redis, RedisCluster
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff

from benchmarks.measuring import ROUNDS, fresh_redis, note
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.scripting.scripts import Script
from tests.support.servers.redis_servers import cluster

CALLS = 3200
AT_ONCE = 32
ECHO = Script.of("return ARGV[1]")
KEY, ARGUMENTS = "rfifo:{ord}:ord", b"x" * 200

Batch = Callable[[], Awaitable[object]]


def ours(client: Client) -> Batch:
    return lambda: asyncio.gather(*(client.run(ECHO, KEY, ARGUMENTS) for _ in range(AT_ONCE)))


def one_by_one(client: Any) -> Batch:
    return lambda: asyncio.gather(*(client.evalsha(ECHO.sha, 1, KEY, ARGUMENTS) for _ in range(AT_ONCE)))


def batched(client: Any) -> Batch:
    """Our batching on their pipeline: each caller is a task that awaits its own reply."""

    async def call(pipeline: Any, replies: list[asyncio.Future[object]]) -> object:
        pipeline.execute_command("EVALSHA", ECHO.sha, 1, KEY, ARGUMENTS)
        replies.append(asyncio.get_running_loop().create_future())
        return await replies[-1]

    async def batch() -> object:
        pipeline = client.pipeline(transaction=False)
        replies: list[asyncio.Future[object]] = []
        callers = asyncio.gather(*(call(pipeline, replies) for _ in range(AT_ONCE)))
        await asyncio.sleep(0)
        for reply, result in zip(replies, await pipeline.execute(), strict=True):
            reply.set_result(result)
        return await callers

    return batch


async def microseconds(batch: Batch) -> float:
    await batch()
    start = time.process_time()
    for _ in range(CALLS // AT_ONCE):
        await batch()
    return (time.process_time() - start) / CALLS * 1e6


async def compare(url: str, port: int, their_class: Any) -> None:
    client = Client(Address.parse(url))
    await client.follow_primaries()
    theirs = their_class(host="127.0.0.1", port=port, protocol=2, retry=Retry(NoBackoff(), 0))
    ways = {"ours": ours(client), "theirs, batched": batched(theirs), "theirs, unbatched": one_by_one(theirs)}
    rounds = [{name: await microseconds(way) for name, way in ways.items()} for _ in range(ROUNDS)]
    costs = {name: statistics.median(each[name] for each in rounds) for name in ways}
    for name, cost in costs.items():
        note(f"{their_class.__name__}: {name}: {cost:.1f} µs a call, {cost / costs['ours']:.1f} times ours")
    await asyncio.gather(client.close(), theirs.aclose())


if __name__ == "__main__":
    with fresh_redis() as (folder, server), cluster(folder, shards=1) as shards:
        asyncio.run(compare(server.url, server.port, Redis))
        asyncio.run(compare(shards.url, shards.servers[0].port, RedisCluster))
