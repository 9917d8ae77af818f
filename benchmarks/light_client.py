"""An HTTP client that does almost nothing, so that it leaves the cores to what is being measured."""

import asyncio
from collections.abc import Callable
from functools import cache
from typing import Any

import httptools
import orjson

from tests.support.service import token

_token = cache(token)


class Connection(asyncio.Protocol):
    """One call at a time, or one stream."""

    def __init__(self) -> None:
        self.calls = 0
        self._parser = httptools.HttpResponseParser(self)
        self._body = b""
        self._on_event: Callable[[Any], None] | None = None

    @classmethod
    async def to(cls, port: int) -> "Connection":
        return (await asyncio.get_running_loop().create_connection(cls, "127.0.0.1", port))[1]

    async def call(self, method: str, path: str, role: str, subject: str, body: object = None) -> Any:
        self._reply = asyncio.get_running_loop().create_future()
        self._send(method, path, role, subject, b"" if body is None else orjson.dumps(body))
        status, reply = await self._reply
        assert status < 300, (path, reply)
        self.calls += 1
        return orjson.loads(reply)

    def follow(self, path: str, role: str, subject: str, on_event: Callable[[Any], None]) -> None:
        self._on_event = on_event
        self._send("GET", path, role, subject, b"")

    def close(self) -> None:
        self._transport.close()

    def _send(self, method: str, path: str, role: str, subject: str, body: bytes) -> None:
        head = (
            f"{method} {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n"
            f"Authorization: Bearer {_token(role, subject)}\r\n\r\n"
        )
        self._transport.write(head.encode() + body)

    def connection_made(self, transport: Any) -> None:
        self._transport = transport

    def data_received(self, data: bytes) -> None:
        self._parser.feed_data(data)

    def on_body(self, chunk: bytes) -> None:
        self._body += chunk
        if self._on_event:
            *events, self._body = self._body.split(b"\n\n")
            for event in events:
                if event.startswith(b"data: "):
                    self._on_event(orjson.loads(event[6:]))

    def on_message_complete(self) -> None:
        body, self._body = self._body, b""
        if not self._on_event:
            self._reply.set_result((self._parser.get_status_code(), body))
