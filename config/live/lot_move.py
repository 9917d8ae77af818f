"""Tells when new rules would take the lot from under the drivers who wait in it."""

from rfifo.config.live.catalog import Catalog
from rfifo.config.live.queue import LiveQueue
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.refusals import Refused

MAX_MOVE_KM = 50


async def strands_drivers(catalog: Catalog, name: str, config: QueueConfig) -> bool:
    """Whether drivers are in line, and no part of the new lot is near the old one."""
    if config.lot is None:
        return False
    try:
        queue, now = await catalog.use(name, LiveQueue.with_snapshot)
    except Refused as refusal:
        if refusal.code not in ("unknown_queue", "queue_deleted"):
            raise
        return False
    old = queue.config.lot
    if not now.length or old is None or old == config.lot:
        return False
    return not old.shape.is_within(MAX_MOVE_KM * 1000, config.lot.shape)
