"""A test fails if a command breaks an invariant, its log breaks a rule or it leaks keys.

`--backends` chooses its servers.
"""

import pytest

from rfifo.dispatch.store.server.acl import COMMANDS
from rfifo.service.events.types import EVENT_TYPES
from tests.support.programs import need_program
from tests.support.servers import redis_servers
from tests.support.servers.backends import BACKENDS
from tests.support.store import Store, checked_client

_USED_BY_TESTS = ("DEL", "HSTRLEN", "KEYS")


@pytest.fixture(scope="session")
def valkey(tmp_path_factory):
    """Not the services' server: they would sweep these queues by the real clock."""
    with redis_servers.RedisServer(tmp_path_factory.mktemp("valkey")) as server:
        yield server.url


@pytest.fixture(scope="session")
def redis7(tmp_path_factory):
    """Its user has the least ACL, so a script fails here if it runs a command that `COMMANDS` lacks."""
    binary = need_program("redis-server")
    with redis_servers.RedisServer(tmp_path_factory.mktemp("redis7"), binary=binary) as server:
        allowed = [f"+{name}" for name in (*COMMANDS, "@connection", "@scripting", *_USED_BY_TESTS)]
        server.ask("ACL", "SETUSER", "rfifo", "on", ">secret", "~rfifo:*", "&rfifo:*", *allowed)
        yield server.url.replace("//", "//rfifo:secret@")


@pytest.fixture(scope="session")
def sentinel(tmp_path_factory):
    with redis_servers.sentinel_group(tmp_path_factory.mktemp("sentinel")) as group:
        yield group.url


@pytest.fixture(scope="session")
def cluster(tmp_path_factory):
    with redis_servers.cluster(tmp_path_factory.mktemp("cluster")) as shards:
        yield shards.url


@pytest.fixture(params=BACKENDS)
def store_url(request):
    return None if request.param == "fakeredis" else request.getfixturevalue(request.param)


@pytest.fixture
async def store(store_url):
    client = checked_client(store_url)
    await client.follow_primaries()
    store = Store(client)
    try:
        yield store
        for queue in store.queues:
            assert await queue.violations() == []
            assert {event["type"] for event in await queue.log()} <= {*EVENT_TYPES}
            await store.catalog.delete(queue.name, force=True)
        assert await store.keys() == []
    finally:
        await client.close()
