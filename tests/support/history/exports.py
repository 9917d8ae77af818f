"""What the tests of `rfifo export` share."""

from datetime import UTC, datetime

FIFO = {"mechanism": "strict_fifo"}


def now_of(store):
    """As a flag takes it."""
    return datetime.fromtimestamp(store.now / 1000, UTC).isoformat()


def picked(rows, *columns):
    return [tuple(row[column] for column in columns) for row in rows]


async def matched(queue, trip_id, earnings=30.0, **request):
    """Its first offer is accepted."""
    offer = await queue.offered(earnings, trip_id=trip_id, **request)
    await queue.accept(offer["offer_id"])


async def busy_hour(store):
    """A queue whose log has drivers and riders in every field that can name one."""
    rules = {"bins": [[1, 1], [2, 2], [3, 3]], "overlap": True, "overlap_margin": 2, "log_length": 120}
    queue = await store.queue(["ann-1", "007", "cy-3", "dee-4"], products={"XL": {}}, **rules)
    trip, _ = await queue.request("loop", trip_id="shared", rider_id="rider-1", earnings=40.0)
    first, second, *_ = trip["offers"]
    await queue.accept(second["offer_id"])
    await queue.accept(first["offer_id"])
    await queue.release("shared")
    await queue.accept((await queue.trip("shared"))["offer"]["offer_id"])
    await queue.release("shared")
    await queue.accept((await queue.trip("shared"))["offer"]["offer_id"])
    await queue.cancel("shared")
    await queue.join("007")
    await queue.request(
        "far", trip_id="barred", rider_id="rider-2", earnings=9.5, exclude_drivers=["007", "ann-1"]
    )
    await queue.wait(20)
    await queue.cancel("barred")
    await queue.request("far", trip_id="large", rider_id="rider-3", earnings=70.0, product="XL")
    await queue.remove("007", "Sold a place to dee-4", ban_seconds=60, by="cy-3")
    await queue.restore("007", '=ann-1 says "no", twice', by="desk")
    await queue.wait(400)
    return queue
