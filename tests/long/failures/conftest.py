"""Tests that break a server start their own. The rest use the shared pair of replicas."""

import pytest

from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from tests.support.store import Store


@pytest.fixture
async def store(own_redis):
    """The scripts on a clock that the test moves. No service may sweep `own_redis` meanwhile."""
    client = Client(Address.parse(own_redis.url))
    yield Store(client)
    await client.close()
