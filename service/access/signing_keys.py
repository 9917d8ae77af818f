"""A published key, and the algorithms that a token may use with it."""

from contextlib import suppress
from typing import Any, NamedTuple

import jwt
from cryptography.hazmat.primitives.asymmetric.ec import EllipticCurvePublicKey
from cryptography.hazmat.primitives.asymmetric.ed448 import Ed448PublicKey
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPublicKey
from jwt.algorithms import OKPAlgorithm

PublicKey = RSAPublicKey | EllipticCurvePublicKey | Ed25519PublicKey | Ed448PublicKey

_RSA_ALGORITHMS = ("RS256", "RS384", "RS512", "PS256", "PS384", "PS512")
_EDWARDS_CURVES = ("Ed25519", "Ed448")

# RFC 9864 names EdDSA after its curve. The library refuses a name that it already knows.
for _curve in _EDWARDS_CURVES:
    with suppress(ValueError):
        jwt.register_algorithm(_curve, OKPAlgorithm())


class SigningKey(NamedTuple):
    id: str | None
    public_key: PublicKey
    algorithms: tuple[str, ...]


def signing_keys(document: dict[str, Any]) -> list[SigningKey]:
    """Raises if the document has no key that could be used."""
    keys = []
    for published in document["keys"]:
        # One key of a kind that we don't know must not cost us the others.
        with suppress(
            jwt.PyJWTError, AttributeError, LookupError, NotImplementedError, TypeError, ValueError
        ):
            keys.append(_read(published))
    if not keys:
        raise jwt.PyJWKSetError("no usable key")
    # A symmetric or a private key, once published, would let anyone sign.
    return [key for key, use in keys if use in ("sig", None) and isinstance(key.public_key, PublicKey)]


def _read(published: dict[str, Any]) -> tuple[SigningKey, str | None]:
    named, curve = published.get("alg"), published.get("crv")
    if curve in _EDWARDS_CURVES and named in (None, "EdDSA", curve):
        key = jwt.PyJWK(published, "EdDSA")
        algorithms: tuple[str, ...] = ("EdDSA", curve)
    else:
        key = jwt.PyJWK(published)
        algorithms = _RSA_ALGORITHMS if key.key_type == "RSA" and not named else (key.algorithm_name,)
    return SigningKey(key.key_id, key.key, algorithms), key.public_key_use
