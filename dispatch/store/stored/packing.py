"""Long JSON as the store keeps it: compressed, and then spelt so that it is one line and needs no escapes."""

import base64
import zlib


def packed(json: str, level: int = zlib.Z_DEFAULT_COMPRESSION) -> str:
    return base64.b64encode(zlib.compress(json.encode(), level)).decode()


def unpacked(text: bytes) -> bytes:
    return zlib.decompress(base64.b64decode(text))
