"""A Redis that lacks commands, or is not what its URL says."""

import shutil
from types import SimpleNamespace

import pytest
from structlog.testing import capture_logs

from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.refusals import StoreUnavailable
from rfifo.dispatch.store.server.health import inspect_servers
from rfifo.errors import UserError
from rfifo.service.background.store_watch import StoreWatch
from tests.long.failures.watched import watched
from tests.support.in_process import rfifo
from tests.support.programs import free_port
from tests.support.servers.lossy_proxy import LossyProxy
from tests.support.servers.redis_servers import RedisServer
from tests.support.service import Service
from tests.support.store import Store
from tests.support.waiting import eventually, until

# What Redis 6 makes of a script that starts with #!lua.
REDIS_6 = b"-ERR Error compiling script (new function): user_script:1: unexpected symbol near '#'\r\n"


async def logged(url, data_dir=None, **options):
    """What three looks at an unavailable store put in the log, which must be one line."""
    client = Client(Address.parse(url), **options)
    watch = StoreWatch(client, data_dir)
    with capture_logs() as lines:
        for _ in range(3):
            with pytest.raises(StoreUnavailable):
                await watch.look()
    await client.close()
    [line] = lines
    return line["cure"]


@pytest.mark.parametrize(
    "options", [{"rename_command": 'INFO ""'}, {"user": "default on nopass ~* &* +@all -info"}]
)
async def test_replicas_are_waited_for_without_info(tmp_path, options):
    with RedisServer(tmp_path, **options) as primary:
        async with watched(primary.url, wait_for_replicas=1) as client:
            assert client.short_of_replicas == {None}
            with RedisServer(tmp_path, replicaof=f"127.0.0.1 {primary.port}") as replica:

                async def has_replica():
                    return not client.short_of_replicas

                await eventually(has_replica)
                queue = await Store(client).queue("ab")
                assert await queue.line() == ["a", "b"]
                with replica.frozen():
                    assert [server.replicas for server in await inspect_servers(client)] == [0]


async def test_every_script_names_a_key(own_redis):
    with own_redis.client.monitor() as monitor:
        async with watched(own_redis.url):
            own_redis.ask("ECHO", "end")
        commands = list(iter(lambda: monitor.next_command()["command"], "ECHO end"))
    scripts = [command for command in commands if command.startswith(("EVAL", "FCALL"))]
    assert {command.split()[0] for command in scripts} == {"EVAL", "FCALL"}
    assert all(" 1 rfifo:" in command for command in scripts)


async def test_a_server_that_hangs_up_on_the_library_is_left_in_peace(tmp_path):
    with RedisServer(tmp_path) as server, LossyProxy(server.port) as proxy:
        proxy.loses = lambda request: b"FUNCTION" in request
        client = Client(Address.parse(f"redis://127.0.0.1:{proxy.port}"))
        for _ in range(20):
            await client.follow_primaries()
        assert 0 < proxy.lost < 5
        assert await (await Store(client).queue("ab")).line() == ["a", "b"]
        await client.close()


async def test_calls_go_on_when_fcall_is_taken_out_of_the_acl(tmp_path):
    with RedisServer(tmp_path) as server:
        async with watched(server.url) as client:
            server.ask("ACL", "SETUSER", "default", "-fcall")
            assert await (await Store(client).queue("ab")).line() == ["a", "b"]


def test_a_fallback_from_functions_is_logged_once_counted_and_tried_again(tmp_path):
    with (
        RedisServer(tmp_path, user="default on nopass ~* &* +@all -function") as server,
        Service(tmp_path, redis_url=server.url) as service,
    ):
        until(lambda: service.metric("rfifo_script_fallbacks_total") >= 2)
        assert service.new_queue().join("a")["position"] == 1
        assert service.log.count("does not run the scripts as Functions") == 1

        server.ask("ACL", "SETUSER", "default", "+function")
        until(lambda: server.client.info("commandstats").get("cmdstat_fcall", {}).get("calls", 0) > 1, 30)


def test_redis_6_is_refused_in_one_line(own_redis):
    def as_redis_6(reply):
        return reply.replace(b'$13\r\n["ok",0,null]\r\n', REDIS_6)

    with LossyProxy(own_redis.port, edit_reply=as_redis_6) as old:
        result = rfifo("serve", "--redis-url", f"redis://127.0.0.1:{old.port}", "--port", free_port())
    assert result.returncode == 2
    assert "Use Redis 7.0 or later" in result.stderr.splitlines()[-1]
    assert "Traceback" not in result.stderr


async def test_a_missing_wait_is_named(tmp_path):
    with RedisServer(tmp_path, rename_command='WAIT ""') as server:
        assert "--wait-for-replicas 0" in await logged(server.url, wait_for_replicas=1)


@pytest.mark.parametrize(
    ("url", "hint"),
    [
        ("redis+cluster://127.0.0.1:{}", "no Cluster"),
        ("redis+sentinel://127.0.0.1:{}/main", "not Sentinels"),
        ("redis://nobody:wrong@127.0.0.1:{}", "user and password"),
    ],
)
async def test_a_wrong_url_is_named(own_redis, url, hint):
    assert hint in await logged(url.format(own_redis.port))


async def test_a_disk_that_redis_cannot_write_to_is_named(tmp_path):
    with RedisServer(tmp_path, save="3600 1") as server:
        (server.log_file.parent / "dump.rdb").mkdir()
        server.ask("BGSAVE")
        until(lambda: server.client.info("persistence")["rdb_last_bgsave_status"] == "err")
        assert "Free some space" in await logged(server.url)
        server.kill()


async def test_the_embedded_servers_full_disk_is_named(own_redis, tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=0))
    assert f"{tmp_path} is full" in await logged(own_redis.url, tmp_path)


@pytest.mark.parametrize(
    ("url", "message"),
    [
        ("rediss://localhost?ssl_cert_reqs=CERT_REQUIRED", "must be required, optional or none"),
        ("rediss+cluster://localhost?ssl_ca_certs=no-such.pem", "Check ssl_ca_certs"),
        ("redis://localhost?ssl_cert_reqs=none", "must start with rediss"),
    ],
)
def test_a_bad_tls_option_is_named(url, message):
    with pytest.raises(UserError, match=message):
        Address.parse(url)
