"""A real OpenID Connect server, and the flows by which apps get tokens from it."""

import json
import secrets
from base64 import urlsafe_b64encode
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

import httpx
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from jwt import get_algorithm_by_name

from tests.support.programs import Program, free_port, need_npm_package, need_program
from tests.support.waiting import until

AUDIENCE = "urn:example:queue"
ROLE_MAP = "Drivers=driver,Ops=operator,Support=viewer,Backends=platform"
_GROUPS = {
    "ana": ["Everyone", "Drivers"],
    "olga": ["Everyone", "Ops"],
    "sam": ["Everyone", "Support"],
    "guest": ["Everyone"],
    "backend": ["Backends"],
}
# Never called: the code is read from the redirect itself.
_REDIRECT = "http://127.0.0.1/signed-in"
_NEW_KEYS = {
    "RS256": lambda: rsa.generate_private_key(65537, 2048),
    "ES256": lambda: ec.generate_private_key(ec.SECP256R1()),
    "EdDSA": ed25519.Ed25519PrivateKey.generate,
}


def new_key(algorithm="RS256"):
    key = get_algorithm_by_name(algorithm).to_jwk(_NEW_KEYS[algorithm](), as_dict=True)
    key.pop("key_ops", None)
    return key | {"alg": algorithm, "use": "sig", "kid": secrets.token_hex(4)}


def as_header(token):
    return {"Authorization": f"Bearer {token}"}


class Provider(Program):
    """It publishes all of `keys`, and signs with the first."""

    def __init__(self, folder):
        need_npm_package("oidc-provider")
        self.keys = [new_key()]
        self._port, self._backend_secret = free_port(), secrets.token_hex()
        self._file = folder / "provider.json"
        command = [need_program("node"), Path(__file__).with_suffix(".mjs"), self._file]
        super().__init__(command, folder / "provider.log")

    def start(self):
        settings = {"port": self._port, "keys": self.keys, "groups": _GROUPS, "redirect": _REDIRECT}
        self._file.write_text(json.dumps(settings | {"backendSecret": self._backend_secret}))
        self.spawn()
        self.discovered = until(self._discover, 60)

    def use_keys(self, *keys):
        with self.killed():
            self.keys = keys

    def sign_in(self, user, seconds=600, resource=AUDIENCE):
        """The authorization code flow with PKCE, through the forms for login and consent."""
        verifier = secrets.token_urlsafe(32)
        query = {
            "client_id": "app",
            "response_type": "code",
            "scope": "openid queue",
            "resource": resource,
            "redirect_uri": _REDIRECT,
            "code_challenge": urlsafe_b64encode(sha256(verifier.encode()).digest()).rstrip(b"=").decode(),
            "code_challenge_method": "S256",
        }
        with self._client() as person:
            reply = person.get(self.discovered["authorization_endpoint"], params=query)
            for form in ({"prompt": "login", "login": user}, {"prompt": "consent"}):
                submitted = person.post(reply.headers["location"], data=form)
                reply = person.get(submitted.headers["location"])
        code = httpx.URL(reply.headers["location"]).params["code"]
        return self._grant(
            "authorization_code", seconds, code=code, code_verifier=verifier, redirect_uri=_REDIRECT
        )

    def token_of(self, user, **options):
        return self.sign_in(user, **options)["access_token"]

    def renewed(self, tokens):
        return self._grant("refresh_token", refresh_token=tokens["refresh_token"])["access_token"]

    def backend_token(self):
        secret = ("backend", self._backend_secret)
        tokens = self._grant("client_credentials", auth=secret, client_id="backend", resource=AUDIENCE)
        return tokens["access_token"]

    def _grant(self, grant_type, seconds=600, auth=None, **form):
        with self._client(auth=auth, headers={"Token-Seconds": str(seconds)}) as app:
            form = {"grant_type": grant_type, "client_id": "app", **form}
            reply = app.post(self.discovered["token_endpoint"], data=form)
        assert reply.is_success, reply.text
        return reply.json()

    def _discover(self):
        assert self.running, self.log
        with suppress(httpx.TransportError), self._client() as client:
            return client.get("/.well-known/openid-configuration").json()

    def _client(self, **options):
        return httpx.Client(base_url=f"http://127.0.0.1:{self._port}", timeout=20, trust_env=False, **options)
