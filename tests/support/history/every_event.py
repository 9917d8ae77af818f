"""Logs that between them hold every type of event."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from tests.support.servers.redis_servers import RedisServer
from tests.support.store import Store
from tests.support.waiting import until

LOT = "POLYGON ((10 10, 11 10, 11 11, 10 11, 10 10))"
INSIDE, OUTSIDE = {"latitude": 10.5, "longitude": 10.5}, {"latitude": 20, "longitude": 20}
_ONE_FARE = {
    "half_life_minutes": 10.0,
    "destinations": [{"name": "loop", "trips_per_minute": 24.0, "earnings": 30.0}],
}


def every_event(service, folder):
    # In a thread, because a browser's test has an event loop running already.
    with RedisServer(folder) as redis, ThreadPoolExecutor(1) as thread:
        return _of_calls(service) + thread.submit(asyncio.run, _of_a_jumping_clock(redis)).result()


def _of_calls(service):
    rules = {
        "lot": LOT,
        "bins": [[1, 1], [2, 2]],
        "overlap": True,
        "overlap_margin": 1,
        "break_seconds": 60,
        "complete_trips": True,
        "products": {"xl": {}},
    }
    queue = service.new_queue(**rules)
    queue.join("ann", "bob", min_net_earnings=1, auto_floor=True, **INSIDE)
    first, second = queue.request(trip_id="t1", rider_id="r", exclude_drivers=["eve"])["offers"]
    queue.answer(second, "accept")
    queue.answer(first, "accept")
    queue.post("/trips/t1/cancel", reason="Diverted")
    queue.answer(queue.request(trip_id="t2", pickup_zone="T2")["offer"], "accept")
    queue.post("/trips/t2/release")
    queue.answer(queue.trip("t2")["offer"], "accept")
    queue.post("/trips/t2/start")
    queue.post("/trips/t2/complete")
    queue.post("/trips/t2/complete", earnings=31.5)
    queue.join("cy", **INSIDE)
    queue.join("cy", products=["xl"], min_net_earnings=50, **INSIDE)
    queue.request(product="xl")
    for action, body in [
        *(("heartbeat", OUTSIDE), ("heartbeat", INSIDE), ("rejoin", {}), ("break", {})),
        *(("remove", {"reason": "Why", "ban_seconds": 9}), ("restore", {"reason": "Why not"}), ("leave", {})),
    ]:
        assert queue.post(f"/drivers/cy/{action}", **body).is_success
    queue.post("/pause", reason="Snow")
    queue.post("/resume")

    brief = service.new_queue(offer_seconds=0.05, patience=1, log_length=20)
    brief.join("dee")
    brief.request()
    until(lambda: brief.events("trip_unfulfilled") and brief.events("checkpoint"))

    crowded = service.new_queue(log_length=560)
    crowded.post("/pause")
    crowded.join("eve", min_net_earnings=1000)
    for _ in range(80):
        crowded.request()
    crowded.post("/resume")
    until(lambda: crowded.events("backlog_cleared") and crowded.events("checkpoint_part"))

    return queue.events() + brief.events() + crowded.events()


async def _of_a_jumping_clock(redis):
    store = Store(Client(Address.parse(redis.url)))
    queue = await store.queue("a", away_after_seconds=600.0)
    for jump_ms in (0, 60_000, -3_600_000):
        store.now += jump_ms
        await queue.live.maintenance.sweep("a sweeper")
    await queue.configure(**_ONE_FARE)
    for _ in range(4):
        for _ in range(12):
            await queue.request("loop", earnings=90.0)
        store.now += 30_000
        await queue.live.replan()
    await queue.live.reset_plan(by="an operator")
    await queue.request("loop")
    await queue.live.maintenance.recover("A backup")
    events = await queue.log()
    await store.client.close()
    return events
