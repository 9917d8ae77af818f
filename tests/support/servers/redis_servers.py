"""Real servers on loopback: one alone, a Sentinel group, a Cluster."""

import os
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from rfifo.dispatch.store.server.embedded import server_binary
from tests.support.programs import Program, free_port
from tests.support.waiting import until

DURABLE = {"appendonly": "yes", "appendfsync": "always"}
_SLOTS = 16_384


class RedisServer(Program):
    """Options are those of redis.conf, with underscores for dashes. `runner` is a command to run it under."""

    def __init__(self, folder, *, binary=None, sentinel_of=None, more_lines=(), runner=(), **options):
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}"
        self.client = redis.Redis(
            port=self.port, host="127.0.0.1", decode_responses=True, protocol=2, retry=Retry(NoBackoff(), 0)
        )
        folder = folder / f"redis-{self.port}"
        folder.mkdir(parents=True)
        lines = [f"port {self.port}", "bind 127.0.0.1"]
        if sentinel_of:
            lines += [
                f"sentinel monitor main 127.0.0.1 {sentinel_of.port} 2",
                "sentinel down-after-milliseconds main 1000",
                "sentinel failover-timeout main 3000",
            ]
        else:
            options = {"save": '""', "repl_diskless_sync_delay": 0, **options}
            lines += [f"{name.replace('_', '-')} {value}" for name, value in options.items()]
        (folder / "redis.conf").write_text("\n".join([*lines, *more_lines]) + "\n")
        mode = ["--sentinel"] if sentinel_of else []
        binary = binary or os.environ.get("TEST_REDIS_BINARY") or server_binary()
        super().__init__([*runner, binary, folder / "redis.conf", *mode], folder / "log")

    def __exit__(self, *_):
        self.client.close()
        self.stop()

    def start(self):
        self.spawn()
        until(self._answers)

    def ask(self, *command):
        return self.client.execute_command(*command)

    @property
    def role(self):
        """None for a moment when it changes: a Sentinel then closes the server's connections."""
        try:
            return self.ask("ROLE")[0]
        except redis.ConnectionError:
            return None

    def _answers(self):
        assert self.running, self.log
        try:
            return self.client.ping()
        except redis.RedisError:
            return False


@dataclass
class SentinelGroup:
    servers: list
    sentinels: list

    @property
    def url(self):
        return f"redis+sentinel://{_hosts(self.sentinels)}/main"

    @property
    def primary(self):
        _, port = self.sentinels[0].ask("SENTINEL", "GET-MASTER-ADDR-BY-NAME", "main")
        return next(server for server in self.servers if server.port == int(port))

    def is_settled(self):
        """Every replica follows the primary, and every Sentinel knows all the others and the replicas."""
        primary, replicas = self.primary, len(self.servers) - 1
        links = [server.client.info("replication") for server in self.servers if server is not primary]
        if any(
            (link.get("master_port"), link.get("master_link_status")) != (primary.port, "up")
            for link in links
        ):
            return False
        for sentinel in self.sentinels:
            view = sentinel.client.sentinel_master("main")
            known = [each for each in sentinel.client.sentinel_slaves("main") if each["flags"] == "slave"]
            seen = (view["port"], view["flags"], view["num-other-sentinels"], len(known))
            if seen != (primary.port, "master", len(self.sentinels) - 1, replicas):
                return False
        return True


@contextmanager
def sentinel_group(folder, **options):
    """A primary, one replica and three Sentinels."""
    with ExitStack() as stack:
        primary = stack.enter_context(RedisServer(folder, **options))
        replica = stack.enter_context(RedisServer(folder, replicaof=f"127.0.0.1 {primary.port}", **options))
        until(lambda: replica.client.info("replication")["master_link_status"] == "up")
        sentinels = [stack.enter_context(RedisServer(folder, sentinel_of=primary)) for _ in range(3)]
        group = SentinelGroup([primary, replica], sentinels)
        until(group.is_settled, 60)
        yield group


@dataclass
class Cluster:
    servers: list

    @property
    def url(self):
        return f"redis+cluster://{_hosts(self.servers)}"


@contextmanager
def cluster(folder, shards=3, **options):
    with ExitStack() as stack:
        bus_ports = [free_port() for _ in range(shards)]
        servers = [
            stack.enter_context(RedisServer(folder, cluster_enabled="yes", cluster_port=port, **options))
            for port in bus_ports
        ]
        for index, server in enumerate(servers):
            first, last = _SLOTS * index // shards, _SLOTS * (index + 1) // shards - 1
            server.ask("CLUSTER", "ADDSLOTSRANGE", first, last)
            server.ask("CLUSTER", "MEET", "127.0.0.1", servers[0].port, bus_ports[0])
        until(lambda: all("cluster_state:ok" in server.ask("CLUSTER", "INFO") for server in servers), 60)
        yield Cluster(servers)


def _hosts(servers):
    return ",".join(f"127.0.0.1:{server.port}" for server in servers)
