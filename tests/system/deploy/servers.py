"""nginx, Prometheus and Redis, run from the shipped configuration with loopback addresses."""

import os
import shutil
import socket

import httpx

from tests.support.programs import Program, free_port, need_program
from tests.support.redis_servers import RedisServer
from tests.support.waiting import until
from tests.system.deploy.shipped import COMPOSE, DEPLOY, RULE_FILES, rewritten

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
    def __init__(self, folder, replica_ports):
        port, config = free_port(), folder / "nginx.conf"
        places = {
            "/tmp/": f"{folder}/",
            "listen 8080": f"listen 127.0.0.1:{port}",
            **_on_loopback(replica_ports),
        }
        config.write_text(rewritten(DEPLOY / "nginx/nginx.conf", places))
        # Started by root, its workers would become a user who can't enter the test's folder.
        directives = "daemon off; user root;" if os.geteuid() == 0 else "daemon off;"
        command = [need_program("nginx"), "-e", "stderr", "-c", config, "-g", directives]
        super().__init__(command, folder / "nginx.log", port)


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
    program, *flags = COMPOSE["redis"]["command"]
    options = {
        name.removeprefix("--"): value or '""' for name, value in zip(flags[::2], flags[1::2], strict=True)
    }
    server = RedisServer(folder, binary=need_program(program), **options | {"requirepass": password})
    server.client.connection_pool.connection_kwargs["password"] = password
    server.url = f"redis://:{password}@127.0.0.1:{server.port}"
    return server
