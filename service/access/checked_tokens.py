"""The tokens whose signatures have been checked, so that each is checked once."""

import time
from collections import OrderedDict
from typing import NamedTuple

from rfifo.config.settings.identity import Role

# Phones call in turn, so room for fewer than all of them would help none of them.
CAPACITY = 250_000


class Caller(NamedTuple):
    role: Role
    subject: str | None
    expires_at: float
    # The driver or rider whom the token is confined to. None for those who act for anyone.
    actor: str | None
    # What a driver's own token may serve, beside the standard product.
    products: tuple[str, ...] = ()
    # Of the issuer's key that signed.
    key_id: str | None = None


class CheckedTokens:
    """By their digests. The one unused for longest goes first: when it has expired, or to make room."""

    def __init__(self, capacity: int = CAPACITY) -> None:
        self._capacity = capacity
        self._callers: OrderedDict[bytes, Caller] = OrderedDict()

    def get(self, digest: bytes) -> Caller | None:
        if caller := self._callers.get(digest):
            self._callers.move_to_end(digest)
        return caller

    def add(self, digest: bytes, caller: Caller) -> None:
        callers, now = self._callers, time.time()
        # Dropping two for each that comes shrinks it after a peak, and holds no call up.
        for _ in range(2):
            if len(callers) >= self._capacity or (callers and next(iter(callers.values())).expires_at <= now):
                callers.popitem(last=False)
        callers[digest] = caller

    def forget_signed_by(self, key_ids: list[str | None]) -> None:
        for digest in [digest for digest, caller in self._callers.items() if caller.key_id in key_ids]:
            del self._callers[digest]
