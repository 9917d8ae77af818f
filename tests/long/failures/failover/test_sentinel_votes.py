"""Sentinels that disagree, or can't be heard. Each is real, and is told outright which server to watch."""

from contextlib import ExitStack

import pytest

from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.refusals import StoreUnavailable
from rfifo.dispatch.store.server.health import survey
from tests.support.servers.redis_servers import RedisServer
from tests.support.store import Store
from tests.support.waiting import eventually


@pytest.fixture
def group(tmp_path):
    """The primary, a Sentinel that still names its forerunner, and two that are up to date."""
    with ExitStack() as stack:
        old, new = (stack.enter_context(RedisServer(tmp_path)) for _ in range(2))
        yield new, *(stack.enter_context(RedisServer(tmp_path, sentinel_of=each)) for each in (old, new, new))


def client_of(*sentinels):
    return Client(
        Address.parse(f"redis+sentinel://{','.join(f'127.0.0.1:{s.port}' for s in sentinels)}/main")
    )


async def test_changes_need_the_word_of_most_sentinels(group):
    primary, stale, *current = group
    client = client_of(stale, *current)
    with stale.frozen():
        await client.follow_primaries()
        queue = await Store(client).queue("a")

    async def is_in_doubt():
        await client.follow_primaries()
        return client.topology.doubt

    with current[0].killed(), current[1].killed():
        await eventually(is_in_doubt)
        assert client.topology.primaries == {("127.0.0.1", primary.port)}
        for refused in (queue.join("b"), survey(client)):
            with pytest.raises(StoreUnavailable, match="too few Sentinels"):
                await refused
        assert await queue.line() == ["a"]

    await client.follow_primaries()
    await queue.join("c")
    assert await queue.line() == ["a", "c"]
    await client.close()


async def test_a_lone_sentinel_is_believed_only_while_it_has_a_quorum(group):
    stale = group[1]
    client = client_of(stale)
    with pytest.raises(StoreUnavailable, match="too few Sentinels"):
        await client.follow_primaries()
    stale.ask("SENTINEL", "SET", "main", "quorum", 1)
    await client.follow_primaries()
    assert len(client.topology.primaries) == 1
    await client.close()
