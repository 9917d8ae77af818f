"""Each limit has a quick, clear refusal."""

import asyncio
import math
from contextlib import ExitStack, nullcontext
from types import SimpleNamespace

from prometheus_client import Gauge

from rfifo.config.settings.serve import Settings
from rfifo.service.access.tokens import Caller
from rfifo.service.streams.sse import Stream, Streams
from tests.support.in_process import InProcessService
from tests.support.service import SECRET, bearer, refusal
from tests.support.waiting import until


def test_a_large_body_is_refused_however_it_is_sent(service):
    queue = service.new_queue()
    for content in (b" " * 20_000, iter([b" " * 1000] * 20)):
        assert refusal(service.http.post(f"{queue.path}/trips", content=content)) == (413, "body_too_large")
    many = [{"name": f"zone {n}", "trips_per_minute": 0.01, "earnings": n} for n in range(2001)]
    assert queue.put(destinations=many[:2000]).status_code == 200
    assert refusal(queue.put(destinations=many)) == (422, "invalid_request")


def test_a_queue_holds_only_so_many_drivers_and_waiting_trips(service):
    queue = service.new_queue(capacity=1, max_waiting_trips=1)
    queue.join("a")
    assert refusal(queue.post("/drivers/b/join")) == (409, "queue_full")
    queue.request(), queue.request()
    reply = queue.post("/trips", destination="loop", earnings=30)
    assert (refusal(reply), reply.headers["retry-after"]) == ((429, "too_many_waiting_trips"), "1")


def test_each_driver_has_a_rate_limit_and_the_platform_has_none(shared_redis):
    with InProcessService(shared_redis.url, auth_secret=SECRET, rate_limit=0.01, rate_burst=3) as slow:
        queue = slow.new_queue()
        replies = [queue.post("/drivers/a/join", bearer("driver", "a")) for _ in range(4)]
        assert [reply.status_code for reply in replies] == [201, 200, 200, 429]
        assert 50 < int(replies[-1].headers["retry-after"]) <= 100
        assert queue.post("/drivers/b/join", bearer("driver", "b")).status_code == 201
        assert {queue.get("/drivers/a", bearer("platform", "p")).status_code for _ in range(9)} == {200}


def test_a_driver_may_hold_five_streams_and_closing_frees_them(guarded):
    queue = guarded.new_queue()
    queue.join(queue.name)
    path, headers = f"/drivers/{queue.name}", bearer("driver", queue.name)
    with ExitStack() as streams:
        for _ in range(5):
            streams.enter_context(queue.stream(path, headers))
        assert refusal(queue.get(f"{path}/events", headers)) == (429, "too_many_streams")
    until(lambda: guarded.metric("rfifo_open_streams") == 0)
    with queue.stream(path, headers) as states:
        assert next(states)["position"] == 1


async def test_a_slow_reader_has_no_backlog_and_gets_the_latest_state():
    wakes, sent, reading = [], [], asyncio.Event()
    state = {"status": "searching", "offer": None, "attempts": 0}

    async def read():
        return dict(state)

    async def send(message):
        sent.append(message.get("body"))
        if message.get("body"):
            await reading.wait()

    subscriptions = SimpleNamespace(listen_to_all=lambda _, wake: nullcontext(wakes.append(wake)))
    streams = Streams(Settings(), subscriptions, Gauge("streams", "", registry=None))
    stream, caller = Stream.of_record("trip", read, await read()), Caller("operator", None, math.inf, None)
    serving = asyncio.create_task(streams.serve(stream, caller, asyncio.Event().wait, send))
    for _ in range(1000):
        await asyncio.sleep(0)
        state["attempts"] += 1
        wakes[0].set()
    state["status"] = "unfulfilled"
    reading.set()
    await serving
    assert [body for body in sent if body] == [
        b'data: {"status":"searching","offer":null,"attempts":0}\n\n',
        b'data: {"status":"unfulfilled","offer":null,"attempts":1000}\n\nid: ended\n\n',
    ]
