"""Wherever a script fails, it leaves nothing behind."""

from copy import copy

import pytest
from redis.exceptions import ResponseError

from rfifo.config.live.rules import script_rules
from rfifo.dispatch.store.bulk import arrival
from rfifo.dispatch.store.commands import Once, report
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.log.archive_cursor import ArchiveCursor
from rfifo.dispatch.store.refusals import StoreUnavailable
from rfifo.dispatch.store.registry import Registry
from rfifo.dispatch.store.scripting.scripts import ASSEMBLER, SCRIPTS
from tests.support.programs import need_program
from tests.support.servers.redis_servers import RedisServer
from tests.support.store import Store

LOT = {"type": "Polygon", "coordinates": [[[1.0, 1.0], [1.01, 1.0], [1.01, 1.01], [1.0, 1.0]]]}
RULES = {"overlap": True, "bins": [[1, 1], [2, 2]], "lot": LOT, "grace_seconds": 20.0, "complete_trips": True}
# Counts a key down, and fails the command at which it reaches 0. No second event or deletion can fail after
# the first has not.
TRIPWIRE = """
local function tripping(command, ...)
  if redis.call('DECR', 'tripwire') == 0 and command ~= 'UNLINK' then error('ERR tripped', 0) end
  if command == 'XADD' then redis.call('SET', 'tripwire', '-1') end
  return redis.call(command, ...)
end
local redis = {
  call = tripping,
  pcall = function(...) return redis.pcall(...) end,
  error_reply = function(...) return redis.error_reply(...) end,
  register_function = function(...) return redis.register_function(...) end,
}
"""
EVERYTHING = """
local found = {}
for _, key in ipairs(redis.call('KEYS', 'rfifo:*')) do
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

    def __init__(self, server, way):
        super().__init__(Address.parse(server.url))
        self.tripped = {}
        self._redis, self._way = server.client, way
        self._assembler = copy(ASSEMBLER)
        self._assembler.loader += TRIPWIRE
        self._library = self._assembler.library()
        self._redis.function_load(self._library.source)

    async def run(self, script, key, arguments, *, confirm=False):
        name = next(name for name, each in SCRIPTS.items() if each is script)
        if not script.writes:
            return await super().run(script, key, arguments)
        if self._way == "FCALL":
            handle = self._library.function(name)
        else:
            handle = self._redis.script_load(self._assembler.script(name))
        before = self._redis.eval(EVERYTHING, 0)
        for number in range(1, 10_000):
            self._redis.set("tripwire", number)
            try:
                return self._redis.execute_command(self._way, handle, 1, key, arguments)
            except ResponseError as error:
                assert "tripped" in str(error)
            assert self._redis.eval(EVERYTHING, 0) == before, f"{name} failed at command {number}"
            self.tripped[name] = max(number, self.tripped.get(name, 0))
        raise AssertionError(f"{name} never ended")


@pytest.mark.parametrize("way", ["FCALL", "EVALSHA"])
async def test_a_failure_at_any_command_of_any_script_changes_nothing(tmp_path, way):
    with RedisServer(tmp_path) as server:
        store = Store(Stumbling(server, way))
        queue = await store.queue("abcd", **RULES)
        await queue.configure(
            **RULES, away_after_seconds=10.0, break_seconds=20.0, drivers_per_minute=1.0, products={"xl": {}}
        )
        unnumbered = script_rules(queue.name, queue.live.config).as_json()
        server.client.hset(queue.live.keys.queue, "rules", unnumbered)
        await store.catalog.inherit_rules(queue.live)
        await queue.join("d", products=["xl", "standard"], floor=5.0, once=Once("key", "join"))
        await queue.keep_document(Once("key", "join"), "{}")
        trip, _ = await queue.request("loop", earnings=29.6, trip_id="t", rider_id="r", rider_cap=3)
        first, second = (offer["offer_id"] for offer in trip["offers"])
        await queue.accept(second), await queue.decline(first)
        await queue.release("t")
        await queue.accept((await queue.trip("t"))["offer"]["offer_id"])
        await queue.cancel("t")
        await queue.accept((await queue.offered(trip_id="u", rider_id="r", rider_cap=3))["offer_id"])
        await queue.start("u"), await queue.complete("u", earnings=31.0)
        await queue.join("e"), await queue.heartbeat("e", present=False), await queue.heartbeat("e")
        (
            await queue.rejoin("e"),
            await queue.remove("e", "why", ban_seconds=9999),
            await queue.restore("e", "why"),
        )
        await queue.heartbeat("e")
        await queue.start_break("e"), await queue.end_break("e"), await queue.start_break("e")
        (
            await queue.set_paused(True, close=True, freeze=True),
            await queue.offered(),
            await queue.set_paused(False),
        )
        await queue.live.maintenance.recover("why"), await queue.set_paused(False)
        await queue.wait(31)
        await queue.join("a"), await queue.restore_lost(store.now - 60_000, "why")
        await queue.import_some([arrival(report("f", None, 5.0, None), store.now - 1000, ["xl"])])
        await queue.live.replan()
        await queue.live.reset_plan()
        store.now += 30_000
        await queue.live.maintenance.report_plan_failure()
        await queue.live.maintenance.take_sample()
        await queue.heartbeats([report("e", False, 9.0, None), report("e", True, None, None)])
        batch = await queue.live.outbox.take("worker", 5, since=1)
        await queue.live.outbox.hold("worker", 5)
        await queue.live.outbox.take("worker", 5, since=1, delivered=batch)
        await queue.live.outbox.follow(batch.last)
        archive = ArchiveCursor(queue.live.maintenance.runner, "archive")
        await store.catalog.registry.archives(own=archive.archive_id)
        await archive.checkpoint()
        assert await queue.violations() == []
        await store.catalog.delete(queue.name, force=True)
        turn = await archive.take("worker", 60, known_seq=None)
        await archive.advance("worker", 1, turn.through, 1, gap=1, is_fork=True)
        await archive.release("worker", turn)
        assert await store.keys() == []
        await Registry(store.client).roll_call("worker")
        await store.client.close()
    # These make one write at most.
    untried = {name for name, script in SCRIPTS.items() if script.writes} - store.client.tripped.keys()
    assert untried == {"ready", "room", "touch", "trim_log"}
    assert store.client.tripped["decline"] > 40


@pytest.mark.parametrize("program", [None, "redis-server"], ids=["valkey", "redis7"])
async def test_a_permission_that_is_taken_away_or_a_spoilt_key_leaves_no_half_made_change(tmp_path, program):
    with RedisServer(tmp_path, binary=program and need_program(program)) as server:
        store = Store(Client(Address.parse(server.url)))
        await store.client.follow_primaries()
        queue = await store.queue("a")
        before = server.client.eval(EVERYTHING, 0)
        for rule in ("resetchannels", "-xadd", "-zrem", "-set", "-unlink", "-hincrby"):
            server.ask("ACL", "SETUSER", "default", rule)
            with pytest.raises(StoreUnavailable):
                await queue.join("b")
            server.ask("ACL", "SETUSER", "default", "+@all", "allchannels")
            assert server.client.eval(EVERYTHING, 0) == before, rule

        offer = await queue.offered()
        server.client.set(queue.live.keys.queue + ":counters", "not a hash")
        before = server.client.eval(EVERYTHING, 0)
        with pytest.raises(ResponseError, match="WRONGTYPE"):
            await queue.accept(offer["offer_id"])
        assert server.client.eval(EVERYTHING, 0) == before
        await store.client.close()
