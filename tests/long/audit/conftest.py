from contextlib import aclosing

import pytest

from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.server.embedded import embedded_server
from rfifo.simulation.world.wire import Wire
from tests.support.store import Store


@pytest.fixture
async def store():
    with embedded_server() as url:
        async with aclosing(Wire(Address.parse(url))) as wire:
            yield Store(wire)
