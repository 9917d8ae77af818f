"""The service, started as a deployment starts it."""

import json
import re
import subprocess
import sys
from contextlib import suppress

import httpx
import pytest

from tests.support.programs import ROOT, environment, need_ipv6
from tests.support.servers.redis_servers import RedisServer
from tests.support.service import SECRET, Service, bearer
from tests.support.waiting import until

DOCKERFILE = (ROOT / "deploy/Dockerfile").read_text()
PASSWORD = "12/hush#hush"


@pytest.mark.parametrize("workers", [1, 2])
def test_the_images_host_serves_both_families(tmp_path, shared_redis, workers):
    need_ipv6()
    host = re.search(r'RFIFO_HOST="?([^"\s]+)', DOCKERFILE)[1]
    _, *health_check = json.loads(re.search(r'CMD (\["python".*)', DOCKERFILE)[1])
    settings = {"host": host, "workers": workers, "auth_secret": SECRET, "redis_url": shared_redis.url}
    with Service(tmp_path, **settings) as service:
        for address in ("127.0.0.1", "[::1]"):
            assert httpx.get(f"http://{address}:{service.port}/readyz", trust_env=False).status_code == 200
        subprocess.run([sys.executable, *health_check], env=environment(RFIFO_PORT=service.port), check=True)


def test_secrets_come_from_files_and_a_misspelling_is_logged(tmp_path):
    with RedisServer(tmp_path) as redis:
        redis.ask("ACL", "SETUSER", "me", "on", f">{PASSWORD}", "~*", "&*", "+@all")
        (tmp_path / "auth").write_text(f"{SECRET}\n")
        (tmp_path / "url").write_text(f"valkey://me:{PASSWORD}@127.0.0.1:{redis.port}\n")
        files = {"auth_secret_file": tmp_path / "auth", "redis_url_file": tmp_path / "url"}
        with Service(tmp_path, **files, log_level="DEBUG", worker=2, cors_origins="app.example") as service:
            statuses = [
                service.http.get("/v1/me", headers=bearer("operator", "o", secret=secret)).status_code
                for secret in (SECRET, f"{SECRET}\n", SECRET[:-1])
            ]
            assert "me" in {client["user"] for client in redis.client.client_list()}
    assert statuses == [200, 200, 401]
    assert "The nearest is RFIFO_WORKERS" in service.log and "matches no page" in service.log
    assert "hush" not in service.log and SECRET not in service.log


class Unready(Service):
    """Has started once it answers at all."""

    def is_ready(self):
        assert self.running, self.log
        with suppress(httpx.TransportError):
            return self.http.get("/healthz").is_success


@pytest.mark.parametrize("more_lines", [[], ['rename-command AUTH ""']], ids=["wrong", "echoed"])
def test_a_password_that_redis_refuses_is_never_shown(tmp_path, more_lines):
    with RedisServer(tmp_path, more_lines=more_lines) as redis:
        url = f"redis://me:hush@127.0.0.1:{redis.port}"
        with Unready(tmp_path, redis_url=url, log_level="debug") as service:
            until(lambda: re.search("AUTH|password", service.log), 60)
            replies = [service.http.get(path).text for path in ("/readyz", "/v1/queues", "/metrics")]
    assert "hush" not in service.log + "".join(replies)
