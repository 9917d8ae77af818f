"""An issuer of tokens on loopback, which publishes one key under several descriptions."""

import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import jwt
from cryptography.hazmat.primitives.asymmetric import ec, ed448, ed25519, rsa

KEY = rsa.generate_private_key(65537, 2048)
PUBLIC = jwt.get_algorithm_by_name("RS256").to_jwk(KEY.public_key(), as_dict=True)
CURVE_KEYS = {
    "Ed25519": ed25519.Ed25519PrivateKey.generate(),
    "Ed448": ed448.Ed448PrivateKey.generate(),
    "P-384": ec.generate_private_key(ec.SECP384R1()),
}


def public(curve):
    algorithm = jwt.get_algorithm_by_name("ES384" if curve == "P-384" else "EdDSA")
    return algorithm.to_jwk(CURVE_KEYS[curve].public_key(), as_dict=True)


PUBLISHED = [
    "not a key",
    {"kty": "AKP", "kid": "of a later kind"},
    jwt.get_algorithm_by_name("RS256").to_jwk(KEY, as_dict=True) | {"kid": "private"},
    *(public(curve) | {"kid": curve} for curve in CURVE_KEYS),
    *(public("Ed25519") | {"kid": f"named {name}", "alg": name} for name in ("EdDSA", "Ed25519")),
    PUBLIC | {"kid": "keycloak-enc", "use": "enc", "alg": "RSA-OAEP"},
    PUBLIC | {"kid": "enc", "use": "enc"},
    PUBLIC | {"kid": "sig", "use": "sig", "alg": "RS256"},
    PUBLIC | {"kid": "no-alg", "use": "sig"},
]


class Keys(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps({"keys": self.server.keys}).encode())

    def log_message(self, *_):
        pass


@contextmanager
def published_keys(keys=PUBLISHED, asked=None):
    """Yields their URL. Each request's path is added to `asked`."""
    with HTTPServer(("127.0.0.1", 0), Keys) as server:
        server.keys, server.asked = keys, [] if asked is None else asked
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/keys"
        server.shutdown()


def signed(claims, kid="sig", algorithm="RS256", key=KEY):
    claims = {"exp": 4e9, "iat": int(time.time())} | claims
    given = {name: value for name, value in claims.items() if value is not None}
    return jwt.encode(given, key, algorithm, {"kid": kid})
