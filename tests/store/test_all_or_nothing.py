"""Wherever a script fails, it leaves nothing behind."""

import pytest
from redis.exceptions import ResponseError

from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.refusals import StoreUnavailable
from rfifo.dispatch.store.samples import take_sample
from rfifo.dispatch.store.scripting.runner import Once
from rfifo.dispatch.store.scripting.scripts import ASSEMBLER, SCRIPTS
from tests.support.programs import need_program
from tests.support.redis_servers import RedisServer
from tests.support.store import Store

LOT = {"type": "Polygon", "coordinates": [[[1.0, 1.0], [1.01, 1.0], [1.01, 1.01], [1.0, 1.0]]]}
RULES = {"overlap": True, "bins": [[1, 1], [2, 2]], "lot": LOT, "grace_seconds": 20.0}
# Fails the command with this number. No second event or deletion can fail after the first has not.
TRIPWIRE = """
local calls, committed, real = 0, false, redis
local redis = {{ pcall = real.pcall, error_reply = real.error_reply, call = function(command, ...)
  calls = calls + 1
  if calls == {number} and not committed and command ~= 'UNLINK' then error('ERR tripped', 0) end
  committed = committed or command == 'XADD'
  return real.call(command, ...)
end }}
"""
EVERYTHING = """
local found = {}
for _, key in ipairs(redis.call('KEYS', '*')) do
  local kind = redis.call('TYPE', key).ok
  local read = ({ string = { 'GET' }, hash = { 'HGETALL' }, set = { 'SMEMBERS' },
    zset = { 'ZRANGE', 0, -1, 'WITHSCORES' }, stream = { 'XRANGE', '-', '+' } })[kind]
  local value = redis.call(read[1], key, unpack(read, 2))
  if kind == 'hash' then
    local pairs_ = {}
    for index = 1, #value, 2 do pairs_[#pairs_ + 1] = value[index] .. '=' .. value[index + 1] end
    value = pairs_
  end
  if kind == 'hash' or kind == 'set' then table.sort(value) end
  found[#found + 1] = cjson.encode({ key, redis.call('PTTL', key) > 0, value })
end
table.sort(found)
return found
"""


class Stumbling(Client):
    """Before it runs a script, it has it fail at its first command, its second, and so on."""

    def __init__(self, server):
        super().__init__(Address.parse(server.url))
        self.tripped = {}
        self._redis = server.client

    async def run(self, script, key, arguments, *, confirm=False):
        name = next(name for name, each in SCRIPTS.items() if each is script)
        if not script.writes:
            return await super().run(script, key, arguments)
        shebang, body = script.source.split("\n", 1)
        before = self._redis.eval(EVERYTHING, 0)
        source = shebang + TRIPWIRE.format(number="tonumber(ARGV[2])") + body
        sha = self._redis.script_load(source)
        for number in range(1, 10_000):
            try:
                return self._redis.evalsha(sha, 1, key, arguments, number)
            except ResponseError as error:
                assert "tripped" in str(error)
            assert self._redis.eval(EVERYTHING, 0) == before, f"{name} failed at command {number}"
            self.tripped[name] = max(number, self.tripped.get(name, 0))
        raise AssertionError(f"{name} never ended")


async def test_a_failure_at_any_command_of_any_script_changes_nothing(tmp_path):
    with RedisServer(tmp_path) as server:
        store = Store(Stumbling(server))
        queue = await store.queue("abcd", **RULES)
        await queue.configure(**RULES, away_after_seconds=10.0, drivers_per_minute=1.0, products={"xl": {}})
        await queue.join("d", products=["xl", "standard"], floor=5.0, once=Once("key", "join"))
        trip, _ = await queue.request("loop", earnings=29.6, trip_id="t", rider_id="r", rider_cap=3)
        first, second = (offer["offer_id"] for offer in trip["offers"])
        await queue.accept(second), await queue.decline(first)
        await queue.release("t")
        await queue.accept((await queue.trip("t"))["offer"]["offer_id"])
        await queue.cancel("t")
        await queue.accept((await queue.offered(trip_id="u", rider_id="r", rider_cap=3))["offer_id"])
        await queue.start("u")
        await queue.join("e"), await queue.heartbeat("e", present=False), await queue.heartbeat("e")
        (
            await queue.rejoin("e"),
            await queue.remove("e", "why", ban_seconds=9999),
            await queue.restore("e", "why"),
        )
        await queue.set_paused(True), await queue.offered(), await queue.set_paused(False)
        await queue.wait(31)
        await queue.live.replan()
        await take_sample(queue.live.queries.runner)
        assert await queue.violations() == []
        await store.catalog.delete(queue.name, force=True)
        assert await store.keys() == []
        await store.client.close()
    changes = (
        "configure join request accept decline release cancel start heartbeat rejoin leave restore pause"
    )
    assert store.client.tripped.keys() >= {*changes.split(), "sweep", "set_plan", "claim_plan", "delete"}
    assert store.client.tripped["decline"] > 40


def test_only_the_journal_calls_redis_directly():
    direct = {
        name for name in ASSEMBLER.names if "redis.call(" in ASSEMBLER.whole(name).split("atomically(")[-1]
    }
    assert {name for name in direct if SCRIPTS[name].writes} == {"trim_log"}


@pytest.mark.parametrize("program", [None, "redis-server"], ids=["valkey", "redis7"])
async def test_a_right_that_is_taken_away_or_a_spoilt_key_leaves_no_half_made_change(tmp_path, program):
    with RedisServer(tmp_path, binary=program and need_program(program)) as server:
        store = Store(Client(Address.parse(server.url)))
        await store.client.follow_primaries()
        queue = await store.queue("a")
        before = server.client.eval(EVERYTHING, 0)
        for right in ("resetchannels", "-xadd", "-zrem", "-set", "-unlink", "-hincrby"):
            server.ask("ACL", "SETUSER", "default", right)
            with pytest.raises(StoreUnavailable):
                await queue.join("b")
            server.ask("ACL", "SETUSER", "default", "+@all", "allchannels")
            assert server.client.eval(EVERYTHING, 0) == before, right

        offer = await queue.offered()
        server.client.set(queue.live.keys.queue + ":counters", "not a hash")
        before = server.client.eval(EVERYTHING, 0)
        with pytest.raises(ResponseError, match="WRONGTYPE"):
            await queue.accept(offer["offer_id"])
        assert server.client.eval(EVERYTHING, 0) == before
        await store.client.close()
