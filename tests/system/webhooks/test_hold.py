"""What one worker's receiver asked for reaches the others through Redis, even a Redis in trouble."""

import math
import secrets

import pytest

from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.log.webhook_hold import WebhookHold
from rfifo.service.webhooks.throttle import Throttle


@pytest.fixture
async def client(own_redis):
    connected = Client(Address.parse(own_redis.url))
    await connected.follow_primaries()
    yield connected
    await connected.close()


@pytest.fixture
def hold(client):
    return WebhookHold(client, f"http://127.0.0.1/{secrets.token_hex(4)}")


async def started(hold):
    throttle = Throttle(hold)
    await throttle.sync()
    return throttle


@pytest.mark.parametrize("asked", [(50, 5), (5, 50), (math.inf, 5), (5, math.inf)])
async def test_the_longest_hold_stands(hold, asked):
    for throttle, seconds in zip([await started(hold), await started(hold)], asked, strict=True):
        await throttle.close_for(seconds)
    assert await hold.seconds_left() == pytest.approx(max(asked), abs=20)


async def test_a_start_undoes_a_410_but_not_a_retry_after(hold):
    told = await started(hold)
    await told.close_for(math.inf)
    assert (await started(hold)).is_open
    await told.sync()
    assert told.is_open

    await told.close_for(50)
    assert not (await started(hold)).is_open


async def test_an_old_address_that_is_gone_stops_no_new_one(client, hold):
    old, new = await started(hold), await started(WebhookHold(client, "http://127.0.0.1/new"))
    await old.close_for(math.inf)
    await new.sync()
    assert (old.is_open, new.is_open) == (False, True)


async def test_a_410_that_redis_could_not_store_is_kept_and_shared_later(own_redis, hold):
    told, other = await started(hold), await started(hold)
    own_redis.client.config_set("maxmemory", 1)
    try:
        await told.close_for(math.inf)
        await told.sync()
        await other.sync()
    finally:
        own_redis.client.config_set("maxmemory", 0)
    assert (told.is_stopped, other.is_stopped) == (True, False)
    await told.sync()
    await other.sync()
    assert other.is_stopped


async def test_a_hold_that_a_clocks_step_has_stretched_is_ignored(hold):
    await hold.extend(3600)
    assert (await started(hold)).is_open
