"""A Redis user with too few rights, a slot that moves, and the cures for a full Redis."""

import re

import pytest

from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.refusals import StoreUnavailable, StoreUnfit
from rfifo.dispatch.store.server.acl import check_acl
from tests.support.in_process import rfifo
from tests.support.programs import free_port, need_program
from tests.support.servers.redis_servers import RedisServer, cluster
from tests.support.service import Service, refusal
from tests.support.store import Store
from tests.support.waiting import eventually, until


def as_user(server, *rules):
    server.ask("ACL", "SETUSER", "rfifo", "reset", "on", ">secret", *rules)
    return server.url.replace("//", "//rfifo:secret@")


@pytest.fixture
def redis7(tmp_path):
    with RedisServer(tmp_path, binary=need_program("redis-server")) as server:
        yield server


def test_a_user_without_channels_is_refused_at_the_start(redis7):
    url = as_user(redis7, "~*", "+@all")
    result = rfifo("serve", "--port", free_port(), RFIFO_REDIS_URL=url)
    assert (result.returncode, "&rfifo:*" in result.stderr, redis7.client.keys()) == (2, True, [])


@pytest.mark.parametrize(
    ("rules", "named"),
    [
        ("~* &* +@all -xadd", "+xadd."),
        ("~* &* +@all -@scripting", "+evalsha"),
        ("~other:* &* +@all", "~rfifo:*"),
    ],
)
async def test_the_missing_right_is_named(redis7, rules, named):
    client = Client(Address.parse(as_user(redis7, *rules.split())))
    with pytest.raises(StoreUnfit, match=re.escape(named)):
        await check_acl(client)
    await client.close()


@pytest.mark.parametrize("program", [None, "redis-server"], ids=["valkey", "redis7"])
async def test_nothing_changes_while_a_slot_moves_key_by_key(tmp_path, program):
    with cluster(tmp_path, shards=2, binary=program and need_program(program)) as shards:
        store = Store(Client(Address.parse(shards.url)))
        await store.client.follow_primaries()
        queue = await store.queue("abc")
        slot = shards.servers[0].ask("CLUSTER", "KEYSLOT", queue.live.keys.queue)
        target, source = sorted(shards.servers, key=lambda each: each.ask("CLUSTER", "COUNTKEYSINSLOT", slot))
        target.ask("CLUSTER", "SETSLOT", slot, "IMPORTING", source.ask("CLUSTER", "MYID"))
        source.ask("CLUSTER", "SETSLOT", slot, "MIGRATING", target.ask("CLUSTER", "MYID"))
        for key in source.ask("CLUSTER", "GETKEYSINSLOT", slot, 100):
            source.ask("MIGRATE", "127.0.0.1", target.port, key, 0, 5000)
            for call in (queue.leave, queue.driver):
                with pytest.raises(StoreUnavailable):
                    await call("b")
        for server in (target, source):
            server.ask("CLUSTER", "SETSLOT", slot, "NODE", target.ask("CLUSTER", "MYID"))

        async def follows():
            await store.client.follow_primaries()
            return store.client.topology.node_for(queue.live.keys.queue)[1] == target.port

        await eventually(follows)
        await queue.leave("b")
        assert (await queue.line(), await queue.violations()) == (["a", "c"], [])
        await store.client.close()


def test_a_full_redis_takes_a_shorter_log_and_a_delete_also_after_a_restart(tmp_path):
    file = tmp_path / "queues.toml"
    file.write_text("[queues.filed]\n")
    with RedisServer(tmp_path) as redis, Service(tmp_path, redis_url=redis.url, config=file) as service:
        busy, spare = service.new_queue(), service.new_queue()
        busy.join("ana")
        for _ in range(400):
            busy.post("/drivers/ana/rejoin")
        redis.ask("CONFIG", "SET", "maxmemory", 1)
        with service.killed():
            file.write_text("[queues.filed]\npatience = 5\n")

        assert refusal(busy.put(patience=5)) == (503, "store_full")
        assert busy.put(log_length=10).status_code == 200
        assert len(busy.events()) < 200
        assert service.http.delete(spare.path).status_code == 204
        assert refusal(service.queue("filed").put()) == (409, "defined_by_file")
        redis.ask("CONFIG", "SET", "maxmemory", 0)
        until(lambda: service.queue("filed").get().json()["rules"]["patience"] == 5)
