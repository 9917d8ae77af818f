"""A client that is looked after as a worker's is, with no service around it."""

import asyncio
from contextlib import asynccontextmanager, suppress

from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.refusals import StoreUnavailable
from rfifo.service.background.store_watch import StoreWatch


@asynccontextmanager
async def watched(url, **options):
    client = Client(Address.parse(url), **options)
    watch = StoreWatch(client)

    async def look():
        with suppress(StoreUnavailable):
            await watch.look()

    async def keep_looking():
        while True:
            await asyncio.sleep(0.05)
            await look()

    await look()
    looking = asyncio.create_task(keep_looking())
    try:
        yield client
    finally:
        looking.cancel()
        with suppress(asyncio.CancelledError):
            await looking
        await client.close()
