"""Servers differ in how they write out a number that a script hands to a command. No result depends on it."""

from copy import copy

import pytest
from redis.exceptions import ResponseError

from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.scripting.scripts import ASSEMBLER, SCRIPTS, Script
from tests.support.store import Store

# Redis 7.0 keeps the sign of a zero, and 7.2.0 to 7.2.4 give a large round number an exponent.
ODD_SPELLING = """
local function spelt(...)
  local words = { ... }
  for index, word in ipairs(words) do
    if type(word) == 'number' then
      words[index] = string.format(word ~= 0 and word % 1e8 == 0 and '%e' or '%.17g', word)
    end
  end
  return unpack(words)
end
local redis = {
  call = function(...) return redis.call(spelt(...)) end,
  pcall = function(...) return redis.pcall(spelt(...)) end,
  error_reply = redis.error_reply,
}
"""


class OddlySpelling(Client):
    async def run(self, script, key, arguments, *, confirm=False):
        assembler = copy(ASSEMBLER)
        assembler.loader += ODD_SPELLING
        name = next(name for name, each in SCRIPTS.items() if each is script)
        return await super().run(Script.of(assembler.script(name)), key, arguments)


@pytest.fixture
async def odd_store(valkey):
    store = Store(OddlySpelling(Address.parse(valkey)))
    yield store
    await store.client.close()


async def next_plan(queue):
    queue.store.now += 30_000
    await queue.live.replan()
    return (await queue.snapshot()).plan


async def plans_go_on_after_a_count_of_zero(store):
    """The driver is counted for xl as they join, and taken off as a standard trip takes them."""
    queue = await store.queue(products={"xl": {}})
    await queue.join("a", products=["standard", "xl"])
    await queue.accept((await queue.offered())["offer_id"])
    return [(await next_plan(queue))["version"] for _ in range(2)] == [2, 3]


async def test_plans_go_on_after_a_count_of_zero(store):
    assert await plans_go_on_after_a_count_of_zero(store)


async def test_they_also_do_where_zero_keeps_its_sign(odd_store):
    assert await plans_go_on_after_a_count_of_zero(odd_store)


async def test_large_round_numbers_reach_commands_as_whole_numbers(odd_store):
    queue = await odd_store.queue("ab", log_length=10**8, retention_seconds=1e5, mechanism="strict_fifo")
    await queue.remove("b", "a reason", ban_seconds=2e5)
    offer = await queue.offered(1e8, rider_id="r")
    odd_store.now += 1000
    await queue.accept(offer["offer_id"])
    assert (await next_plan(queue))["trips_per_minute"] > 0
    assert await queue.violations() == []


async def test_a_number_that_is_not_finite_fails_its_script_and_is_never_stored(store):
    queue = await store.queue("a", away_after_seconds=10.0)
    key = queue.live.keys.queue
    await store.client.command("HSET", key, "downtime", "inf")
    with pytest.raises(ResponseError, match="not a finite number"):
        await queue.heartbeat("a")
    await store.client.command("HSET", key, "downtime", 0)
    await queue.wait(9)
    assert await queue.standing("a") == ("waiting", 1, None)
