"""With --wait-for-replicas, nothing is sent or archived that a failover could undo."""

import pytest

from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.log.archive_cursor import ArchiveCursor
from rfifo.dispatch.store.log.outbox import Outbox
from rfifo.dispatch.store.refusals import StoreUnavailable
from rfifo.dispatch.store.runner import Runner
from tests.support.servers.redis_servers import RedisServer
from tests.support.store import Store
from tests.support.waiting import until


async def test_events_wait_for_the_replica(tmp_path):
    with (
        RedisServer(tmp_path, repl_diskless_sync_delay=0) as primary,
        RedisServer(tmp_path) as replica,
    ):
        replica.client.replicaof("127.0.0.1", primary.port)
        # The first write may reach it in the snapshot, before it follows the primary.
        until(lambda: all(primary.client.incr("probe") and primary.client.wait(1, 100) for _ in range(2)))
        hasty, careful = (Client(Address.parse(primary.url), wait_for_replicas=count) for count in (0, 1))
        try:
            await hasty.follow_primaries()
            await careful.follow_primaries()
            queue = await Store(hasty).queue()
            outbox = Outbox(Runner(careful, queue.live.keys))
            end = (await outbox.follow(None)).cursor
            with replica.frozen():
                await queue.join("a")
                with pytest.raises(StoreUnavailable):
                    await outbox.take("worker", 3, since=1)
                with pytest.raises(StoreUnavailable):
                    await outbox.follow(end)
                with pytest.raises(StoreUnavailable):
                    await ArchiveCursor(outbox.runner, "archive").take("worker", 60, known_seq=None)
            assert (await outbox.take("worker", 3, since=1)).events[-1]["driver_id"] == "a"
        finally:
            await hasty.close()
            await careful.close()
