"""nginx, Prometheus and Redis, run from the shipped configuration with loopback addresses."""

import os
import shutil
import socket

import httpx

from tests.support.programs import Program, free_port, need_program
from tests.support.servers.redis_servers import RedisServer
from tests.support.waiting import until
from tests.system.deploy.name_server import NameServer
from tests.system.deploy.shipped import COMPOSE, DEPLOY, RULE_FILES, rewritten, shipped_redis

_REPLICAS = [f"{name}:8000" for name, service in COMPOSE.items() if "build" in service]


def _on_loopback(replica_ports):
    return {name: f"127.0.0.1:{port}" for name, port in zip(_REPLICAS, replica_ports, strict=True)}


class _WebServer(Program):
    def __init__(self, command, log_file, port):
        super().__init__(command, log_file)
        self.port = port
        self.http = httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=20, trust_env=False)

    def __exit__(self, *_):
        self.http.close()
        self.stop()

    def start(self):
        self.spawn()
        until(self._listens, 60)

    def _listens(self):
        assert self.running, self.log
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


class Proxy(_WebServer):
    """It finds the replicas by their names, at a name server of its own."""

    def __init__(self, folder, replica_ports):
        port, self.names = free_port(), NameServer(name.partition(":")[0] for name in _REPLICAS)
        (folder / "resolv.conf").write_text(f"search example\nnameserver 127.0.0.1:{self.names.port}\n")
        ports = {
            name: name.replace("8000", str(port)) for name, port in zip(_REPLICAS, replica_ports, strict=True)
        }
        config = rewritten(
            DEPLOY / "nginx/nginx.conf", {"/tmp/": f"{folder}/", "stderr warn": "stderr debug", **ports}
        )
        (folder / "nginx.conf").write_text(config)
        places = {
            "/tmp/": f"{folder}/",
            "/etc/rfifo-proxy/": f"{folder}/",
            "/etc/resolv.conf": f"{folder}/resolv.conf",
            "listen 8080": f"listen 127.0.0.1:{port}",
            "[::]:8080": f"[::1]:{port}",
            "exec nginx": f"exec {need_program('nginx')}",
            # Started by root, its workers would become a user who can't enter the test's folder.
            "daemon off;": "daemon off; user root;" if os.geteuid() == 0 else "daemon off;",
        }
        (folder / "start.sh").write_text(rewritten(DEPLOY / "nginx/start.sh", places))
        super().__init__(["sh", folder / "start.sh", "-e", "stderr"], folder / "nginx.log", port)

    def __exit__(self, *_):
        super().__exit__()
        self.names.stop()

    def start(self):
        self.names.start()
        super().start()

    def await_look_ups(self):
        """Until both names, each as a server and as a backup, have been given their address."""
        until(lambda: self.log.count("was resolved to") >= 2 * len(_REPLICAS))


class Prometheus(_WebServer):
    def __init__(self, folder, replica_ports):
        port, config = free_port(), folder / "prometheus.yml"
        changes = {"15s": "250ms", **_on_loopback(replica_ports)}
        config.write_text(rewritten(DEPLOY / "prometheus/prometheus.yml", changes))
        for file in RULE_FILES:
            shutil.copy(file, folder)
        command = [
            need_program("prometheus"),
            f"--config.file={config}",
            f"--storage.tsdb.path={folder / 'data'}",
            f"--web.listen-address=127.0.0.1:{port}",
        ]
        super().__init__(command, folder / "prometheus.log", port)

    def start(self):
        super().start()
        until(lambda: self.http.get("/-/ready").is_success, 60)

    def ask(self, path, **parameters):
        reply = self.http.get(f"/api/v1/{path}", params=parameters)
        assert reply.is_success, f"{parameters}: {reply.text}"
        return reply.json()["data"]

    def query(self, expression, **parameters):
        """Each series as its labels and its value."""
        found = self.ask("query", query=expression, **parameters)["result"]
        return [(series["metric"], float(series["value"][1])) for series in found]

    def values(self, expression, **parameters):
        return [value for _, value in self.query(expression, **parameters)]


def compose_redis(folder, password):
    """Redis with the flags that docker-compose.yml gives it."""
    command = COMPOSE["redis"]["command"]
    flags = command[command.index("--appendonly") :]
    options = {
        name.removeprefix("--"): value or '""' for name, value in zip(flags[::2], flags[1::2], strict=True)
    }
    server = RedisServer(
        folder, binary=shipped_redis() / "redis-server", **options | {"requirepass": password}
    )
    server.client.connection_pool.connection_kwargs["password"] = password
    server.url = f"redis://:{password}@127.0.0.1:{server.port}"
    return server
