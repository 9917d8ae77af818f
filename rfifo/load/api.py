"""Calls the service as a careful app does, and counts what happens."""

import asyncio
import secrets
import time
from collections.abc import AsyncGenerator, Callable
from typing import Any

import aiohttp
import orjson
from yarl import URL

from rfifo.config.settings.identity import Role
from rfifo.load.replicas import NETWORK_ERRORS, Headers, Replicas, Reply
from rfifo.load.tally import Tally

Credentials = Callable[[Role, str], str | None]

_TRIES = 10
_RETRY_SECONDS = 1.0
# The service writes to a stream every 15 seconds.
_STREAM_TIMEOUT = aiohttp.ClientTimeout(sock_connect=30, sock_read=45)
_TOO_LATE = ("offer_expired", "offer_withdrawn")


class Api:
    def __init__(self, replicas: Replicas, credentials: Credentials, tally: Tally) -> None:
        self._replicas = replicas
        self._credentials = credentials
        self._tally = tally
        self.platform = self.headers("platform", "replay")

    def headers(self, role: Role, subject: str) -> Headers:
        token = self._credentials(role, subject)
        return {"Authorization": f"Bearer {token}"} if token else {}

    async def call(
        self,
        method: str,
        path: str,
        headers: Headers,
        body: object = None,
        *,
        due: float | None = None,
        recurs: bool = False,
    ) -> Any:
        """Waits until the call is due, and measures from then. Returns the reply, or None if it failed.

        A call that `recurs` is tried only once at each replica, since the next one takes its place.
        """
        due, sent = time.monotonic() if due is None else due, None
        try:
            if (early := due - time.monotonic()) > 0:
                await asyncio.sleep(early)
            sent = time.monotonic()
            tries = len(self._replicas.urls) if recurs else _TRIES
            return await self._call_until_answered(method, path, headers, body, tries)
        finally:
            # One that the end of the replay cuts short has taken at least this long.
            if sent or due <= time.monotonic():
                self._tally.count_call(due, sent or time.monotonic())

    async def follow(self, path: str, headers: Headers) -> AsyncGenerator[Any]:
        """The states on a stream, across reconnections. It ends when the service keeps refusing."""
        failures, urls = 0, self._replicas.in_turn()
        while failures < _TRIES:
            try:
                url = f"{next(urls)}{path}/events"
                async with self._replicas.session.get(
                    URL(url, encoded=True), headers=headers, timeout=_STREAM_TIMEOUT
                ) as reply:
                    if reply.status == 200:
                        async for line in reply.content:
                            if line.startswith(b"data: "):
                                failures = 0
                                yield orjson.loads(line[6:])
                        failures += 1
                        continue
                    kind = Reply(url, reply.status, await reply.read()).code
            except NETWORK_ERRORS as error:
                kind = type(error).__name__
            self._tally.errors[kind] += 1
            failures += 1
            await asyncio.sleep(_RETRY_SECONDS)

    async def _call_until_answered(
        self, method: str, path: str, headers: Headers, body: object, tries: int
    ) -> Any:
        # Other calls carry an id. A join that is repeated after its driver's match would be a new one.
        key = {"Idempotency-Key": secrets.token_hex(8)} if path.endswith("/join") else {}
        for url in self._replicas.in_turn():
            try:
                reply = await self._replicas.send(method, url + path, headers | key, body)
            except NETWORK_ERRORS as error:
                status, kind = 503, type(error).__name__
            else:
                if reply.status < 300:
                    return orjson.loads(reply.body)
                status, kind = reply.status, reply.code
            if kind in _TOO_LATE:
                self._tally.late_answers += 1
                break
            if kind == "rate_limited" and headers != self.platform:
                # The speed-up caused this, not the app. The platform may act for it.
                self._tally.rate_limited += 1
                headers = self.platform
                continue
            self._tally.errors[kind] += 1
            tries -= 1
            if status < 500 or not tries:
                break
            await asyncio.sleep(_RETRY_SECONDS)
        return None
