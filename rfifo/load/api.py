"""Calls the service as a careful app does, and counts what happens."""

import asyncio
import itertools
import secrets
import time
from collections.abc import AsyncGenerator, Callable, Sequence
from typing import Any

import aiohttp
import orjson

from rfifo.config.settings.identity import Role
from rfifo.errors import UserError, refusal_message
from rfifo.load.tally import Tally

Credentials = Callable[[Role, str], str | None]
Headers = dict[str, str]

_TRIES = 10
_RETRY_SECONDS = 1.0
_CALL_TIMEOUT = aiohttp.ClientTimeout(total=30)
# The service writes to a stream every 15 seconds.
_STREAM_TIMEOUT = aiohttp.ClientTimeout(sock_connect=30, sock_read=45)
_TOO_LATE = ("offer_expired", "offer_withdrawn")
_NETWORK_ERRORS = (aiohttp.ClientError, TimeoutError)


class Api:
    """Calls go to each replica in turn."""

    def __init__(self, urls: Sequence[str], credentials: Credentials, tally: Tally) -> None:
        self._urls = itertools.cycle([f"{url}/v1/queues/" for url in urls])
        self._credentials = credentials
        self._tally = tally
        self._session = aiohttp.ClientSession(
            connector=aiohttp.TCPConnector(limit=0),
            cookie_jar=aiohttp.DummyCookieJar(),
            timeout=_CALL_TIMEOUT,
        )
        self.platform = self.headers("platform", "replay")
        self._operator = self.headers("operator", "replay")

    async def close(self) -> None:
        await self._session.close()

    def headers(self, role: Role, subject: str) -> Headers:
        token = self._credentials(role, subject)
        return {"Authorization": f"Bearer {token}"} if token else {}

    async def manage(self, method: str, path: str, body: object = None) -> None:
        """An operator's call, without which the replay can't go on."""
        url = next(self._urls) + path
        try:
            status, reply = await self._send(method, url, self._operator, body)
        except _NETWORK_ERRORS as error:
            reason = str(error) or "no reply in time"
            raise UserError(f"No queue service answers at {url} ({reason}). Check --url.") from error
        if status >= 300 and (method, status) != ("DELETE", 404):
            raise UserError(refusal_message(url, status, reply))

    async def call(
        self, method: str, path: str, headers: Headers, body: object = None, *, due: float | None = None
    ) -> Any:
        """Waits until the call is due, and measures from then. Returns the reply, or None if it failed."""
        due = time.monotonic() if due is None else due
        if (early := due - time.monotonic()) > 0:
            await asyncio.sleep(early)
        sent = time.monotonic()
        result = await self._call_until_answered(method, path, headers, body)
        self._tally.count_call(due, sent)
        return result

    async def follow(self, path: str, headers: Headers) -> AsyncGenerator[Any]:
        """The states on a stream, across reconnections. It ends when the service keeps refusing."""
        failures = 0
        while failures < _TRIES:
            try:
                url = f"{next(self._urls)}{path}/events"
                async with self._session.get(url, headers=headers, timeout=_STREAM_TIMEOUT) as reply:
                    if reply.status == 200:
                        async for line in reply.content:
                            if line.startswith(b"data: "):
                                failures = 0
                                yield orjson.loads(line[6:])
                        failures += 1
                        continue
                    kind = _code(reply.status, await reply.read())
            except _NETWORK_ERRORS as error:
                kind = type(error).__name__
            self._tally.errors[kind] += 1
            failures += 1
            await asyncio.sleep(_RETRY_SECONDS)

    async def _call_until_answered(self, method: str, path: str, headers: Headers, body: object) -> Any:
        # Other calls carry an id. A join that is repeated after its driver's match would be a new one.
        key = {"Idempotency-Key": secrets.token_hex(8)} if path.endswith("/join") else {}
        for _ in range(_TRIES):
            try:
                status, reply = await self._send(method, next(self._urls) + path, headers | key, body)
            except _NETWORK_ERRORS as error:
                status, kind = 503, type(error).__name__
            else:
                if status < 300:
                    return orjson.loads(reply)
                kind = _code(status, reply)
            if kind in _TOO_LATE:
                self._tally.late_answers += 1
                return None
            if kind == "rate_limited" and headers != self.platform:
                # The speed-up caused this, not the app. The platform may act for it.
                self._tally.rate_limited += 1
                headers = self.platform
                continue
            self._tally.errors[kind] += 1
            if status < 500:
                return None
            await asyncio.sleep(_RETRY_SECONDS)
        return None

    async def _send(self, method: str, url: str, headers: Headers, body: object) -> tuple[int, bytes]:
        data = None if body is None else orjson.dumps(body)
        headers = headers | {"Content-Type": "application/json"}
        async with self._session.request(method, url, headers=headers, data=data) as reply:
            return reply.status, await reply.read()


def _code(status: int, reply: bytes) -> str:
    try:
        return str(orjson.loads(reply)["code"])
    except (ValueError, LookupError, TypeError):
        return f"http_{status}"
