"""The start script runs the group that deploy/sentinel/compose.yml describes."""

import os
import secrets
import shutil
from contextlib import ExitStack, suppress
from functools import partial

import redis
import yaml

from tests.long.failures.callers import answered, steady_joins
from tests.support.programs import Program, free_port
from tests.support.service import Service
from tests.support.waiting import until
from tests.system.deploy.shipped import DEPLOY, shipped_redis
from tests.system.deploy.test_compose import SENTINEL_FILES, compose_services

FOLDER = DEPLOY / "sentinel"


class Member(Program):
    """A node or a Sentinel of the Compose file."""

    def __init__(self, folder, service, ports):
        shell, _, role = service["command"]
        host, password = service["environment"]["SELF"], service["environment"]["REDISCLI_AUTH"]
        command = [shell, FOLDER / "start.sh", role, "--bind", host]
        path = f"{shipped_redis()}{os.pathsep}{os.environ['PATH']}"
        super().__init__(command, folder / "log", PATH=path, **service["environment"], **ports)
        self._address = {"host": host, "port": ports[f"{role.upper()}_PORT"], "password": password}

    def ask(self, *command):
        with suppress(redis.RedisError), redis.Redis(**self._address, protocol=2, retry=None) as client:
            return client.execute_command(*command)


def test_a_primary_that_loses_its_volume_comes_back_as_a_replica_and_nothing_is_lost(tmp_path):
    ports, password = {"NODE_PORT": free_port(), "SENTINEL_PORT": free_port()}, secrets.token_hex(8)
    text = yaml.safe_dump(compose_services(tmp_path, SENTINEL_FILES, REDIS_PASSWORD=password))
    text = text.replace("172.29.79.", "127.0.79.").replace(":26379", f":{ports['SENTINEL_PORT']}")
    services = yaml.safe_load(text)
    variables = services["rfifo-1"]["environment"]
    settings = {name: variables[f"RFIFO_{name.upper()}"] for name in ("redis_url", "wait_for_replicas")}
    with ExitStack() as stack:
        first, *others = (
            stack.enter_context(Member(tmp_path / name, service, ports))
            for name, service in services.items()
            if "SELF" in service.get("environment", {})
        )
        until(lambda: len((first.ask("ROLE") or [[]])[-1]) == 2, 30)
        for sentinel in others[2:]:
            until(partial(sentinel.ask, "SENTINEL", "DEBUG", "info-period", 500, "publish-period", 250), 30)
            assert sentinel.ask("SENTINEL", "SET", "main", "down-after-milliseconds", 2000)
        queue = stack.enter_context(Service(tmp_path, **settings)).queue("ord")
        answered(queue.put)
        for kind in ("REPLICAS", "SENTINELS"):
            until(lambda: all(len(each.ask("SENTINEL", kind, "main")) == 2 for each in others[2:]))  # noqa: B023

        with steady_joins(queue):
            with first.killed():
                shutil.rmtree(tmp_path / "redis")
            until(lambda: (first.ask("ROLE") or [])[::3] == [b"slave", b"connected"], 60)
        assert "lost its data" in first.log
        assert first.ask("CONFIG", "GET", "min-replicas-to-write")[1] == b"1"
