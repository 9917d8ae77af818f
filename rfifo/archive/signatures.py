"""The Ed25519 keys that sign links, and those that check them."""

from collections.abc import Iterable
from hashlib import sha256
from pathlib import Path

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from cryptography.hazmat.primitives.serialization import load_pem_private_key, load_pem_public_key

from rfifo.errors import UserError


def key_id(key: Ed25519PublicKey) -> str:
    """A link names its key by this, so that keys can be rotated."""
    return sha256(key.public_bytes_raw()).hexdigest()[:16]


def read_signing_key(file: Path) -> Ed25519PrivateKey:
    try:
        key = load_pem_private_key(_pem(file), None)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, Ed25519PrivateKey):
        raise UserError(
            f"{file} is not an Ed25519 private key in PEM with no passphrase. "
            "Make one with `openssl genpkey -algorithm ed25519 -out signing.pem`."
        )
    return key


def read_public_keys(files: Iterable[Path]) -> dict[str, Ed25519PublicKey]:
    """By their ids."""
    return {key_id(key): key for key in map(_read_public_key, files)}


def is_signed_by(key: Ed25519PublicKey, signature: bytes, text: bytes) -> bool:
    try:
        key.verify(signature, text)
    except InvalidSignature:
        return False
    return True


def _read_public_key(file: Path) -> Ed25519PublicKey:
    try:
        key = load_pem_public_key(_pem(file))
    except (ValueError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, Ed25519PublicKey):
        raise UserError(
            f"{file} is not an Ed25519 public key in PEM. "
            "Get it from the signing key with `openssl pkey -in signing.pem -pubout -out public.pem`."
        )
    return key


def _pem(file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        raise UserError(f"The key {file} can't be read: {error.strerror}.") from error
