"""Tests that break a server start their own. The rest use the shared pair of replicas."""

import pytest

from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from tests.support.redis_servers import DURABLE, RedisServer
from tests.support.service import Service
from tests.support.store import Store


@pytest.fixture
def on_both_replicas(service, guarded):
    """Makes a queue, and returns it as each of two replicas serves it."""

    def make(**rules):
        queue = service.new_queue(**rules)
        return queue, guarded.queue(queue.name)

    return make


@pytest.fixture(scope="module")
def own_redis(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("own-redis"), **DURABLE) as server:
        yield server


@pytest.fixture(scope="module")
def own_service(tmp_path_factory, own_redis):
    with Service(tmp_path_factory.mktemp("own-service"), redis_url=own_redis.url) as running:
        yield running


@pytest.fixture
async def store(own_redis):
    """The scripts on a clock that the test moves. No service may sweep `own_redis` meanwhile."""
    client = Client(Address.parse(own_redis.url))
    yield Store(client)
    await client.close()
