"""Turns an Authorization header into a caller."""

import math
import time
from contextlib import suppress
from functools import lru_cache
from hashlib import blake2b
from typing import Any, NamedTuple

import jwt

from rfifo.config.settings.identity import OWN_KEY_ID, Role
from rfifo.config.settings.serve import Settings
from rfifo.service.access.claims import ClaimReader, Claims, products, seconds
from rfifo.service.access.jwks import KeySet
from rfifo.service.problems import Problem

_MAX_HEADER_BYTES = 8192
_MAX_REMEMBERED = 100_000
_SECRET_ALGORITHMS = ["HS256", "HS384", "HS512"]
_SKEW_SECONDS = 30
_OWN_SHAPE = ClaimReader()
# In our own words, because the library's may quote the token.
_FAULTS: dict[type[Exception], str] = {
    jwt.InvalidSignatureError: "The token's signature is wrong.",
    jwt.InvalidAlgorithmError: "The token's alg is not that of its key.",
    jwt.InvalidIssuerError: "The token's iss claim is not this service's --auth-issuer.",
    jwt.MissingRequiredClaimError: "The token's iss claim is missing.",
    jwt.exceptions.InvalidJTIError: "The token's jti claim is not text.",
}


class Caller(NamedTuple):
    role: Role
    subject: str | None
    expires_at: float
    # The driver or rider whom the token is confined to. None for those who act for anyone.
    actor: str | None
    # What a driver's own token may serve, beside the standard product.
    products: tuple[str, ...] = ()


_ANYONE = Caller("operator", None, math.inf, None)


@lru_cache(maxsize=64)
def _header(first_part: bytes) -> dict[str, Any]:
    """An issuer's tokens share a few headers. Given a whole token, the library would decode all of it."""
    return jwt.get_unverified_header(first_part + b"..")


class Tokens:
    """A signature is checked once; after that, only the token's expiry."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._is_open = settings.is_open
        self._secret_forms = settings.auth_secret_forms
        self._issuers_shape = ClaimReader.of(settings)
        self._checked: dict[bytes, Caller] = {}
        self.key_set = KeySet(settings.jwks_url, self._checked.clear) if settings.jwks_url else None

    async def caller(self, header: bytes) -> Caller:
        if self._is_open:
            return _ANYONE
        digest = blake2b(header, digest_size=20).digest()
        caller = self._checked.get(digest)
        if caller is None:
            caller = await self._check(header)
            if len(self._checked) >= _MAX_REMEMBERED:
                self._checked.clear()
            self._checked[digest] = caller
        if caller.expires_at <= time.time():
            raise Problem("unauthorized", "The token has expired.")
        return caller

    async def _check(self, header: bytes) -> Caller:
        scheme, _, token = header.partition(b" ")
        if scheme.lower() != b"bearer":
            raise Problem("unauthorized")
        if len(header) > _MAX_HEADER_BYTES:
            raise Problem("unauthorized", f"The token is longer than {_MAX_HEADER_BYTES} bytes.")
        try:
            claims, reader = await self._decode(token.strip())
        except (jwt.PyJWTError, ValueError, TypeError, OverflowError, RecursionError) as error:
            fault = _FAULTS.get(type(error), "The token is not a well-formed JWT.")
            raise Problem("unauthorized", fault) from None
        if self._settings.auth_audience:
            reader.check_audience(claims, self._settings.auth_audience)
        # Tokens in our own shape have always been free to put anything in `iat`.
        for name in ("nbf",) if reader == _OWN_SHAPE else ("nbf", "iat"):
            if name in claims and seconds(claims, name) > time.time() + _SKEW_SECONDS:
                raise Problem("unauthorized", f"The token's {name} claim is over {_SKEW_SECONDS} s ahead.")
        subject, role = reader.subject(claims), reader.role(claims)
        actor = subject if role in ("driver", "rider") else None
        return Caller(role, subject, seconds(claims, "exp"), actor, products(claims))

    async def _decode(self, token: bytes) -> tuple[Claims, ClaimReader]:
        header = _header(token.partition(b".")[0])
        key = await self._key_for(header)
        # Whoever holds the secret can sign any role already, so this gives them nothing more.
        reader = (
            _OWN_SHAPE if isinstance(key, str) and header.get("kid") == OWN_KEY_ID else self._issuers_shape
        )
        *first_keys, last_key = self._secret_forms if isinstance(key, str) else [key]
        for each in first_keys:
            with suppress(jwt.InvalidSignatureError):
                return self._verified(token, each), reader
        return self._verified(token, last_key), reader

    def _verified(self, token: bytes, key: str | jwt.PyJWK) -> Claims:
        return jwt.decode(
            token,
            key,
            _SECRET_ALGORITHMS if isinstance(key, str) else [key.algorithm_name],
            issuer=self._settings.auth_issuer,
            options={
                "verify_aud": False,
                "verify_exp": False,
                "verify_iat": False,
                "verify_nbf": False,
                "verify_sub": False,
            },
        )

    async def _key_for(self, header: dict[str, Any]) -> str | jwt.PyJWK:
        if header.get("alg") in _SECRET_ALGORITHMS:
            if not self._settings.auth_secret:
                raise Problem("unauthorized", "The token's alg needs RFIFO_AUTH_SECRET, which is not set.")
            return self._settings.auth_secret.get_secret_value()
        if not self.key_set:
            raise Problem(
                "unauthorized", "The token's alg is not HS256, HS384 or HS512, and no --jwks-url is set."
            )
        if key := await self.key_set.find(header.get("kid")):
            return key
        raise Problem("unauthorized", "The token's kid names no signing key at --jwks-url.")
