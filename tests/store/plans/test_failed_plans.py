"""Whichever step of a plan fails, the last plan stays and the queue's figures show the failure."""

from contextlib import contextmanager

import pytest

from rfifo.config.live import plan as live_plan
from rfifo.config.live.queue import PlanningFailed
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.keys import SUFFIXES
from rfifo.dispatch.store.refusals import StoreUnavailable
from tests.support.servers.redis_servers import RedisServer
from tests.support.store import Store


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis")) as running:
        yield running


@pytest.fixture
async def queue(server):
    store = Store(Client(Address.parse(server.url)))
    queue = await store.queue("a", products={"xl": {"patience": 3}})
    await queue.offered(), await queue.offered(product="xl")
    yield queue
    await store.client.close()


@contextmanager
def a_spoilt_tally(server, queue):
    key = queue.live.keys.queue + SUFFIXES["tally"]
    server.client.set(key, "not a hash")
    yield
    server.client.delete(key)


@contextmanager
def a_full_server(server, _):
    server.ask("CONFIG", "SET", "maxmemory", 1)
    yield
    server.ask("CONFIG", "SET", "maxmemory", 0)


@contextmanager
def an_error_in_one_products_plan(*_):
    sound = live_plan.plan_change
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            live_plan, "plan_change", lambda own, *rest: 1 / 0 if own.patience == 3 else sound(own, *rest)
        )
        yield


@contextmanager
def a_spoilt_log(server, queue):
    key = queue.live.keys.log
    server.client.rename(key, "aside"), server.client.set(key, "not a stream")
    yield
    server.client.rename("aside", key)


@contextmanager
def a_denied_command(server, _):
    server.ask("ACL", "SETUSER", "default", "-xadd")
    yield
    server.ask("ACL", "SETUSER", "default", "+xadd")


async def state_of(queue):
    now = await queue.snapshot()
    return now.plan["version"], now.plan_failed, now.counters.get("plan_failures", 0)


@pytest.mark.parametrize(
    ("fault", "error"),
    [
        pytest.param(a_spoilt_tally, PlanningFailed, id="claim"),
        pytest.param(a_full_server, StoreUnavailable, id="claim on a full server"),
        pytest.param(an_error_in_one_products_plan, PlanningFailed, id="compute"),
        pytest.param(a_spoilt_log, PlanningFailed, id="swap"),
        pytest.param(a_denied_command, StoreUnavailable, id="swap that is denied"),
    ],
)
async def test_a_failure_shows_until_the_next_plan(server, queue, fault, error):
    queue.store.now += 30_000
    with fault(server, queue), pytest.raises(error):
        await queue.live.replan()
    assert await state_of(queue) == (1, True, 1)

    queue.store.now += 30_000
    await queue.live.replan()
    assert await state_of(queue) == (2, False, 1)


async def test_no_plan_has_failed_before_one_is_due(server, queue):
    with a_full_server(server, queue), pytest.raises(StoreUnavailable):
        await queue.live.replan()
    assert await state_of(queue) == (1, False, 0)


async def test_a_swap_whose_reply_is_lost_is_no_failure(queue, monkeypatch):
    client, run = queue.store.client, queue.store.client.run

    async def losing(script, *arguments, **options):
        reply = await run(script, *arguments, **options)
        if script.function.endswith("_set_plan"):
            raise StoreUnavailable("Redis did not answer in time")
        return reply

    monkeypatch.setattr(client, "run", losing)
    queue.store.now += 30_000
    with pytest.raises(StoreUnavailable):
        await queue.live.replan()
    assert await state_of(queue) == (2, False, 0)
