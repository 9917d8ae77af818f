"""An issuer of tokens on loopback, which publishes one key under several descriptions."""

import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

KEY = rsa.generate_private_key(65537, 2048)
PUBLIC = jwt.get_algorithm_by_name("RS256").to_jwk(KEY.public_key(), as_dict=True)
PUBLISHED = [
    PUBLIC | {"kid": "keycloak-enc", "use": "enc", "alg": "RSA-OAEP"},
    PUBLIC | {"kid": "enc", "use": "enc"},
    PUBLIC | {"kid": "sig", "use": "sig", "alg": "RS256"},
    PUBLIC | {"kid": "no-alg", "use": "sig"},
]


class Keys(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps({"keys": PUBLISHED}).encode())

    def log_message(self, *_):
        pass


@contextmanager
def published_keys():
    """Yields their URL."""
    with HTTPServer(("127.0.0.1", 0), Keys) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/keys"
        server.shutdown()


def signed(claims, kid="sig", algorithm="RS256", key=KEY):
    claims = {"exp": 4e9, "iat": int(time.time())} | claims
    given = {name: value for name, value in claims.items() if value is not None}
    return jwt.encode(given, key, algorithm, {"kid": kid})
