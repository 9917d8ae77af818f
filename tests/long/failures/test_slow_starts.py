"""Workers that are slow to start, and keys that have not come."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.support.service import Service, refusal
from tests.support.waiting import until

# Longer than uvicorn's patience. It runs in each worker, before anything that could answer a ping.
SLOW_IMPORT = "import sys, time\nif '--multiprocessing-fork' in sys.argv:\n    time.sleep(7)\n"


class Redirect(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(302)
        self.send_header("Location", "/elsewhere")
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def service(tmp_path_factory, own_redis):
    folder = tmp_path_factory.mktemp("slow")
    (folder / "sitecustomize.py").write_text(SLOW_IMPORT)
    with HTTPServer(("127.0.0.1", 0), Redirect) as issuer, pytest.MonkeyPatch.context() as patch:
        threading.Thread(target=issuer.serve_forever, daemon=True).start()
        patch.setenv("PYTHONPATH", str(folder), prepend=":")
        keys = {"jwks_url": f"http://127.0.0.1:{issuer.server_port}/keys"}
        claims = {"auth_issuer": "platform", "auth_audience": "queue"}
        service = Service(folder, redis_url=own_redis.url, workers=2, **keys, **claims)
        service.start = service.spawn
        with service:
            until(lambda: "JWKS could not" in service.log, 90)
            yield service
        issuer.shutdown()


def test_slow_workers_start_and_the_log_says_why_it_took_long(service):
    assert service.http.get("/healthz").status_code == 200
    assert service.log.count("slow to start") == 2


def test_a_replica_whose_keys_never_came_is_unready_and_says_why(service):
    assert refusal(service.http.get("/readyz")) == (503, "keys_unavailable")
    assert "redirects are not followed" in service.log
