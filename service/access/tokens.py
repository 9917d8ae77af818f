"""Turns an Authorization header into a caller."""

import math
import time
from contextlib import suppress
from functools import lru_cache
from hashlib import blake2b
from typing import Any

import jwt

from rfifo.config.settings.identity import OWN_KEY_ID
from rfifo.config.settings.serve import Settings
from rfifo.service.access.checked_tokens import Caller as Caller
from rfifo.service.access.checked_tokens import CheckedTokens
from rfifo.service.access.claims import ClaimReader, Claims, products, seconds
from rfifo.service.access.jwks import KeySet
from rfifo.service.access.shared_keys import checked_jwks_url
from rfifo.service.access.signing_keys import SigningKey
from rfifo.service.problems import Problem

_MAX_HEADER_BYTES = 8192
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
        self._checked = CheckedTokens()
        jwks_url = checked_jwks_url(settings)
        self.key_set = KeySet(jwks_url, self._checked.forget_signed_by) if jwks_url else None

    async def caller(self, header: bytes) -> Caller:
        if self._is_open:
            return _ANYONE
        digest = blake2b(header, digest_size=20).digest()
        caller = self._checked.get(digest)
        if caller is None:
            caller = await self._check(header)
            self._checked.add(digest, caller)
        if caller.expires_at <= time.time():
            raise Problem("unauthorized", "The token has expired.")
        return caller

    async def still_passes(self, header: bytes) -> bool:
        """For a call that lasts, during which the issuer may withdraw the token's key."""
        try:
            await self.caller(header)
        except Problem:
            return False
        return True

    async def _check(self, header: bytes) -> Caller:
        scheme, _, token = header.partition(b" ")
        if scheme.lower() != b"bearer":
            raise Problem("unauthorized")
        if len(header) > _MAX_HEADER_BYTES:
            raise Problem("unauthorized", f"The token is longer than {_MAX_HEADER_BYTES} bytes.")
        try:
            token = token.strip()
            head = _header(token.partition(b".")[0])
            key = await self._key_for(head)
            claims = self._decode(token, key)
        except (jwt.PyJWTError, ValueError, TypeError, OverflowError, RecursionError) as error:
            fault = _FAULTS.get(type(error), "The token is not a well-formed JWT.")
            raise Problem("unauthorized", fault) from None
        # Whoever holds the secret can sign any role already, so this gives them nothing more.
        reader = _OWN_SHAPE if isinstance(key, str) and head.get("kid") == OWN_KEY_ID else self._issuers_shape
        if self._settings.auth_audience:
            reader.check_audience(claims, self._settings.auth_audience)
        # Tokens in our own shape have always been free to put anything in `iat`.
        for name in ("nbf",) if reader == _OWN_SHAPE else ("nbf", "iat"):
            if name in claims and seconds(claims, name) > time.time() + _SKEW_SECONDS:
                raise Problem("unauthorized", f"The token's {name} claim is over {_SKEW_SECONDS} s ahead.")
        subject, role = reader.subject(claims), reader.role(claims)
        actor = subject if role in ("driver", "rider") else None
        key_id = None if isinstance(key, str) else key.id
        return Caller(role, subject, seconds(claims, "exp"), actor, products(claims), key_id)

    def _decode(self, token: bytes, key: str | SigningKey) -> Claims:
        *first_keys, last_key = self._secret_forms if isinstance(key, str) else [key]
        for each in first_keys:
            with suppress(jwt.InvalidSignatureError):
                return self._verified(token, each)
        return self._verified(token, last_key)

    def _verified(self, token: bytes, key: str | SigningKey) -> Claims:
        return jwt.decode(
            token,
            key if isinstance(key, str) else key.public_key,
            _SECRET_ALGORITHMS if isinstance(key, str) else key.algorithms,
            issuer=self._settings.auth_issuer,
            options={
                "verify_aud": False,
                "verify_exp": False,
                "verify_iat": False,
                "verify_nbf": False,
                "verify_sub": False,
            },
        )

    async def _key_for(self, header: dict[str, Any]) -> str | SigningKey:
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
