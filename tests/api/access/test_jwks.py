"""Tokens from the platform's own issuer."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import jwt
import pytest
from cryptography.hazmat.primitives.asymmetric import ec, rsa

from tests.support.in_process import InProcessService
from tests.support.service import SECRET, refusal

KEYS = {
    "old": (rsa.generate_private_key(65537, 2048), "RS256"),
    "new": (ec.generate_private_key(ec.SECP256R1()), "ES256"),
    "symmetric": (SECRET, "HS256"),
}
APP_ORIGIN = "https://app.test"


class Issuer(BaseHTTPRequestHandler):
    def do_GET(self):
        keys = []
        for key_id in self.server.published:
            key, algorithm = KEYS[key_id]
            public = key if algorithm == "HS256" else key.public_key()
            keys.append(jwt.get_algorithm_by_name(algorithm).to_jwk(public, as_dict=True) | {"kid": key_id})
        self.send_response(200 if keys else 500)
        self.end_headers()
        self.wfile.write(json.dumps({"keys": keys}).encode())

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def issuer():
    with HTTPServer(("127.0.0.1", 0), Issuer) as server:
        server.published = ["old"]
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def queue(issuer, shared_redis):
    settings = {
        "auth_issuer": "platform",
        "auth_audience": "queue",
        "cors_origins": f"{APP_ORIGIN}, https://b.test",
    }
    url = f"http://127.0.0.1:{issuer.server_port}/keys"
    with InProcessService(shared_redis.url, jwks_url=url, **settings) as service:
        yield service.queue("ord")


def signed(key_id, **changes):
    claims = {"sub": "s", "role": "platform", "exp": 4e9, "iss": "platform", "aud": "queue"} | changes
    return {"Authorization": f"Bearer {jwt.encode(claims, *KEYS[key_id], headers={'kid': key_id})}"}


def test_keys_rotate_with_no_restart_and_outlast_the_issuer(issuer, queue):
    old, new = signed("old"), signed("new")
    assert [queue.get(headers=each).status_code for each in (old, new)] == [200, 401]
    for wrong in ({"iss": "other"}, {"aud": "other"}):
        assert refusal(queue.get(headers=signed("old", **wrong))) == (401, "unauthorized")

    issuer.published = ["new", "symmetric"]
    assert [queue.get(headers=each).status_code for each in (new, old, signed("symmetric"))] == [
        200,
        401,
        401,
    ]

    issuer.published = []
    assert refusal(queue.get(headers=old)) == (503, "keys_unavailable")
    assert queue.get(headers=signed("new", sub="another")).status_code == 200


def test_only_listed_origins_may_call_from_a_browser(queue):
    def allowed(origin):
        asked = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "idempotency-key"}
        reply = queue.http.options(f"{queue.path}/trips", headers={"Origin": origin, **asked})
        return reply.status_code, reply.headers.get("access-control-allow-origin")

    assert (allowed(APP_ORIGIN), allowed("https://evil.test")) == ((200, APP_ORIGIN), (400, None))
    assert queue.get(headers={"Origin": APP_ORIGIN}).headers["access-control-allow-origin"] == APP_ORIGIN
    asked = {"Origin": "https://other.test", "Access-Control-Request-Method": "GET"}
    assert "--cors-origins" in queue.http.options(queue.path, headers=asked).text
