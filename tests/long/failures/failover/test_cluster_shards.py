"""A Cluster with a shard down, a slot on the move, or names in its certificates."""

import asyncio
import itertools
import subprocess

import pytest
from redis.crc import key_slot

from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.keys import REGISTRY_KEY
from rfifo.dispatch.store.refusals import StoreUnavailable
from rfifo.dispatch.store.server.health import serves_what_others_can, survey
from tests.long.failures.callers import answered
from tests.long.failures.failover.test_moving_address import listening
from tests.long.failures.unfit_redis.test_restricted_redis import logged
from tests.long.failures.watched import watched
from tests.support.programs import free_port, need_program
from tests.support.servers.redis_servers import DURABLE, RedisServer, cluster
from tests.support.service import Service, refusal
from tests.support.waiting import eventually, until


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with cluster(tmp_path_factory.mktemp("shards"), cluster_require_full_coverage="no", **DURABLE) as shards:
        yield shards


@pytest.fixture
def shards(running):
    until(lambda: all("cluster_state:ok" in server.ask("CLUSTER", "INFO") for server in running.servers))
    return running


def shard_of(key):
    return key_slot(key.encode()) * 3 // 16_384


def name_on(shard, prefix="q"):
    return next(name for n in itertools.count() if shard_of(name := f"{prefix}{n}") == shard)


async def test_a_plain_url_is_told_that_it_names_a_cluster(shards):
    for server in shards.servers:
        assert "redis+cluster://" in await logged(server.url)


async def test_a_replica_that_alone_is_cut_off_is_unready_and_then_stops(shards, monkeypatch):
    cut, nowhere, dial = set(), ("127.0.0.1", free_port()), Address.connection
    monkeypatch.setattr(
        Address,
        "connection",
        lambda self, node, **_: dial(self, nowhere if node and node[1] in cut else node),
    )
    for server, readiness in ((None, True), (shards.servers[1], False)):
        cut.add(server and server.port)
        async with watched(shards.url) as client:

            async def is_as_expected():
                return await serves_what_others_can(client, await survey(client)) is readiness  # noqa: B023

            await eventually(is_as_expected)
            assert await client.command("SET", name_on(0), 1, confirm=True) == b"OK"

    cut.add(shards.servers[2].port)
    async with watched(shards.url) as client:
        with pytest.raises(StoreUnavailable, match="too few Cluster nodes"):
            await client.command("SET", name_on(0), 1, confirm=True)


async def test_calls_and_subscriptions_follow_a_slot(shards):
    key, (source, target, _) = name_on(0, "moving"), shards.servers
    slot, ids = key_slot(key.encode()), [server.ask("CLUSTER", "MYID") for server in shards.servers]
    client = Client(Address.parse(shards.url))
    await client.follow_primaries()

    def give_slot(owner):
        for server in sorted(shards.servers, key=lambda server: server is not shards.servers[owner]):
            server.ask("CLUSTER", "SETSLOT", slot, "NODE", ids[owner])

    async def is_heard_on(server):
        await client.follow_primaries()
        return server.ask("SPUBLISH", key, "")

    async with listening(client, key) as wake:
        target.ask("CLUSTER", "SETSLOT", slot, "IMPORTING", ids[0])
        source.ask("CLUSTER", "SETSLOT", slot, "MIGRATING", ids[1])
        with pytest.raises(StoreUnavailable):
            await client.command("GET", key)
        give_slot(1)
        assert await client.command("GET", key) is None
        wake.clear()
        await eventually(lambda: is_heard_on(target))
        await asyncio.wait_for(wake.wait(), 20)

        # Away and back between two looks: the map is the same, but the server has unsubscribed us.
        for giver, taker in ((1, 0), (0, 1)):
            shards.servers[taker].ask("CLUSTER", "SETSLOT", slot, "IMPORTING", ids[giver])
            give_slot(taker)
        await eventually(lambda: is_heard_on(target))
    await client.close()


def test_the_other_shards_are_served_while_one_is_down(shards, tmp_path):
    registry = shard_of(REGISTRY_KEY)
    other, spare = (shard for shard in range(3) if shard != registry)
    names = {shard: name_on(shard) for shard in range(3)}
    file = tmp_path / "queues.toml"
    file.write_text("".join(f"[queues.{name}]\npatience = 3\n" for name in names.values()))

    def check_serving_without(shard):
        until(service.is_ready)
        page = answered(lambda: service.http.get("/v1/queues")).json()
        assert (len(page["items"]), page["unavailable"]) == (2, [names[shard]])
        assert service.queue(names[spare]).join(f"d{shard}")["status"] == "waiting"
        assert refusal(service.queue(names[shard]).post("/drivers/d/join")) == (503, "store_unavailable")
        assert service.metric("rfifo_queue_length", queue=names[spare]) > 0
        assert service.metric("rfifo_store_up") == 0

    shards.servers[other].kill()
    with Service(tmp_path, redis_url=shards.url, config=file) as service:
        check_serving_without(other)
        shards.servers[other].start()
        until(lambda: service.queue(names[other]).get().is_success and service.metric("rfifo_store_up"))
        with shards.servers[registry].killed():
            check_serving_without(registry)
        assert "Traceback" not in service.log


async def test_tls_dials_the_hostname_that_a_node_announces(tmp_path):
    certificate, key, port = tmp_path / "cert.pem", tmp_path / "key.pem", free_port()
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -addext"
    files = ["subjectAltName=DNS:localhost", "-keyout", key, "-out", certificate]
    subprocess.run([need_program("openssl"), *request.split(), *files], check=True, capture_output=True)
    tls = {"tls_port": port, "tls_cert_file": certificate, "tls_key_file": key, "tls_auth_clients": "no"}
    names = {"cluster_announce_hostname": "localhost", "cluster_announce_ip": "127.0.0.1"}
    bus = {"cluster_enabled": "yes", "cluster_port": free_port(), "tls_cluster": "yes"}
    binary = need_program("redis-server")
    with RedisServer(tmp_path, binary=binary, tls_ca_cert_file=certificate, **tls, **names, **bus) as node:
        node.ask("CLUSTER", "ADDSLOTSRANGE", 0, 16_383)
        until(lambda: "cluster_state:ok" in node.ask("CLUSTER", "INFO"))
        async with watched(f"rediss+cluster://localhost:{port}?ssl_ca_certs={certificate}") as client:
            assert await client.command("SET", "key", 1) == b"OK"
        assert "ssl_ca_certs" in await logged(f"rediss+cluster://localhost:{port}")
        assert "hostnames" in await logged(f"rediss://127.0.0.1:{port}?ssl_ca_certs={certificate}")
