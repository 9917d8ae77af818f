"""deploy/sentinel: its files are validated, and its start script runs the group that Compose describes."""

import secrets
import shutil
from contextlib import ExitStack, suppress
from functools import partial

import redis
import yaml

from tests.long.failures.callers import answered, steady_joins
from tests.support.programs import Program, free_port, need_program
from tests.support.service import Service
from tests.support.waiting import until
from tests.system.deploy.shipped import COMPOSE, COMPOSE_FILE, DEPLOY
from tests.system.deploy.test_validators import OLDEST_KUBERNETES, SECRETS, run

FOLDER = DEPLOY / "sentinel"
MANIFEST_FILES = sorted((FOLDER / "kubernetes").glob("*.yaml"))
MANIFESTS = [resource for file in MANIFEST_FILES for resource in yaml.safe_load_all(file.read_text())]


def test_every_manifest_fits_its_schema():
    status, output = run("kubernetes-validate", "--strict", "-k", OLDEST_KUBERNETES, *MANIFEST_FILES)
    assert (status, output.count("passed for resource")) == (0, len(MANIFESTS)), output


def test_compose_lays_the_file_over_the_plain_one(tmp_path):
    (tmp_path / "env").touch()
    files = ["--file", COMPOSE_FILE, "--file", FOLDER / "compose.yml", "--env-file", tmp_path / "env"]
    status, output = run("docker-compose", *files, "config", **dict.fromkeys(SECRETS, "given"))
    assert status == 0, output
    services = yaml.safe_load(output)["services"]
    assert services["rfifo-2"]["environment"].keys() >= {"RFIFO_AUTH_SECRET", "RFIFO_WAIT_FOR_REPLICAS"}
    assert len(services["redis"]["volumes"]) == 2


def test_kubernetes_starts_what_compose_does():
    services = yaml.safe_load((FOLDER / "compose.yml").read_text())["services"]
    sets = {each["metadata"]["name"]: each["spec"] for each in MANIFESTS if each["kind"] == "StatefulSet"}
    for name, twin in (("rfifo-redis", services["redis-2"]), ("rfifo-sentinel", services["sentinel-1"])):
        [container] = sets[name]["template"]["spec"]["containers"]
        variables = {each["name"]: each.get("value") for each in container["env"]}
        assert (container["args"], container["image"]) == (twin["command"], COMPOSE["redis"]["image"])
        assert (twin["image"], sets[name]["replicas"]) == (container["image"], 3)
        assert variables.keys() >= twin["environment"].keys()
        assert variables["SELF"] == f"$(POD).{sets[name]['serviceName']}"
        assert variables["SENTINELS"].split() == [f"rfifo-sentinel-{n}.rfifo-sentinel" for n in range(3)]


class Member(Program):
    """A node or a Sentinel of the Compose file."""

    def __init__(self, folder, service, ports):
        shell, _, role = service["command"]
        host, password = service["environment"]["SELF"], service["environment"]["REDISCLI_AUTH"]
        command = [shell, FOLDER / "start.sh", role, "--bind", host]
        super().__init__(command, folder / "log", **service["environment"], **ports)
        self._address = {"host": host, "port": ports[f"{role.upper()}_PORT"], "password": password}

    def ask(self, *command):
        with suppress(redis.RedisError), redis.Redis(**self._address, protocol=2, retry=None) as client:
            return client.execute_command(*command)


def test_a_primary_that_loses_its_volume_comes_back_as_a_replica_and_nothing_is_lost(tmp_path):
    need_program("redis-server"), need_program("redis-cli")
    ports, password = {"NODE_PORT": free_port(), "SENTINEL_PORT": free_port()}, secrets.token_hex(8)
    text = (FOLDER / "compose.yml").read_text().replace("172.29.79.", "127.0.79.")
    text = text.replace("${REDIS_PASSWORD:?set it to random letters and digits}", password)
    text = text.replace("${REDIS_PASSWORD}", password).replace(":26379", f":{ports['SENTINEL_PORT']}")
    services = yaml.safe_load(text)["services"]
    settings = {name[6:].lower(): value for name, value in services["rfifo-1"]["environment"].items()}
    with ExitStack() as stack:
        first, *others = (
            stack.enter_context(Member(tmp_path / name, service, ports))
            for name, service in services.items()
            if "command" in service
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
