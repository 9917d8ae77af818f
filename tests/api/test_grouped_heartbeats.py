"""Phones' heartbeats wait for each other, and no other caller's do."""

import asyncio
from contextlib import asynccontextmanager

import pytest
import uvicorn
from uvicorn.server import ServerState

from rfifo.service.http.grouped_heartbeats import OWN_TOKEN, GroupedHeartbeats
from rfifo.service.http.turnstile import Turnstile
from tests.support.service import bearer


class Stuck:
    """A turnstile that turns only when it is told to."""

    def __init__(self):
        self.waiting = asyncio.Queue()

    def admit(self, work):
        self.waiting.put_nowait(work)


class Caller:
    def __init__(self, reader, writer):
        self.reader, self.writer = reader, writer

    async def send(self, token, action="heartbeat", length=0):
        # Long enough for the connection to be at rest.
        await asyncio.sleep(0.01)
        head = f"POST /{action} HTTP/1.1\r\nToken: {token}\r\nContent-Length: {length}\r\n\r\n"
        self.writer.write(head.encode())

    async def reply(self):
        assert (await self.reader.readuntil(b"\r\n\r\n")).startswith(b"HTTP/1.1 204")

    async def call(self, *request):
        await self.send(*request)
        await self.reply()


@asynccontextmanager
async def connected():
    """Yields a caller, the server's end of the connection, what waits, and the bodies that were served."""
    turnstile, state, served = Stuck(), ServerState(), asyncio.Queue()

    async def app(scope, receive, send):
        scope[OWN_TOKEN] = dict(scope["headers"])[b"token"] == b"phone"
        served.put_nowait((await receive()).get("body"))
        await send({"type": "http.response.start", "status": 204})
        await send({"type": "http.response.body"})

    end = GroupedHeartbeats(uvicorn.Config(app, log_config=None, ws="none"), state, {})
    end._turnstile = turnstile
    server = await asyncio.get_running_loop().create_server(lambda: end, "127.0.0.1", 0)
    async with server, asyncio.timeout(20):
        caller = Caller(*await asyncio.open_connection(*server.sockets[0].getsockname()))
        yield caller, end, turnstile.waiting, served
        caller.writer.close()
        while state.connections or state.tasks:
            await asyncio.sleep(0.005)


async def test_only_a_heartbeat_waits_and_only_while_its_connection_has_carried_phones_alone():
    async with connected() as (caller, _, waiting, served):
        await caller.call("phone")
        await caller.call("backend", "join")
        for token in ("phone", "backend"):
            before = served.qsize()
            await caller.send(token)
            work = await waiting.get()
            assert served.qsize() == before
            work()
            await caller.reply()
        for token in ("backend", "phone", "phone"):
            await caller.call(token)
        assert waiting.empty()


async def test_a_heartbeat_that_follows_another_at_once_does_not_wait(monkeypatch):
    monkeypatch.setattr("rfifo.service.http.grouped_heartbeats._REST_SECONDS", 60)
    async with connected() as (caller, _, waiting, _):
        await caller.call("phone")
        await caller.call("phone")
        assert waiting.empty()


@pytest.mark.parametrize("then", ["its body", "a shutdown", "a hang-up"])
async def test_a_waiting_heartbeat_is_served_once_whatever_comes_next(then):
    async with connected() as (caller, end, waiting, served):
        await caller.call("phone")
        await served.get()
        await caller.send("phone", length=2 * (then == "its body"))
        work = await waiting.get()
        if then == "its body":
            caller.writer.write(b"{}")
            assert await served.get() == b"{}"
        else:
            (end.shutdown if then == "a shutdown" else caller.writer.close)()
            await served.get()
        if then != "a hang-up":
            await caller.reply()
        work()
        await asyncio.sleep(0.01)
        assert served.empty()


async def test_a_turnstile_lets_the_first_through_and_the_rest_together():
    turnstile, done, turned = Turnstile(0.01), [], asyncio.Event()
    for number in range(27):
        turnstile.admit(lambda number=number: done.append(number))
        assert len(done) == (1 if number < 24 else 25)
    turnstile.admit(turned.set)
    await turned.wait()
    assert done == list(range(27))


def test_the_service_answers_each_phone_with_its_own_place(guarded):
    queue = guarded.new_queue()
    queue.join(*"abc")
    for driver_id in "abc" * 4:
        reply = queue.post(f"/drivers/{driver_id}/heartbeat", bearer("driver", driver_id))
        assert reply.json()["position"] == "abc".index(driver_id) + 1
