"""How long the webhook's receiver has asked to be left alone, where every worker can read it."""

import math
from hashlib import blake2b

from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.keys import WEBHOOK_KEY

_NO_EXPIRY = -1


class WebhookHold:
    """The key's time to live is the hold, so no two clocks are compared. Each address has its own."""

    def __init__(self, client: Client, url: str) -> None:
        self._client = client
        self._key = f"{WEBHOOK_KEY}:hold:{blake2b(url.encode(), digest_size=8).hexdigest()}"

    async def seconds_left(self) -> float:
        milliseconds = int(await self._client.command("PTTL", self._key))
        return math.inf if milliseconds == _NO_EXPIRY else max(0, milliseconds) / 1000

    async def extend(self, seconds: float) -> None:
        """A longer hold stands. Infinity lasts until `lift`."""
        if seconds == math.inf:
            await self._client.command("SET", self._key, "")
        elif (milliseconds := math.ceil(seconds * 1000)) > 0:
            await self._client.command("SET", self._key, "", "NX", "PX", milliseconds)
            await self._client.command("PEXPIRE", self._key, milliseconds, "GT")

    async def lift(self) -> None:
        await self._client.command("UNLINK", self._key)
