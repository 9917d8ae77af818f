"""The HTTP client of the benchmarks and the fault run. It does little, to leave the cores to the service."""

import asyncio
from functools import cache

import httptools
import orjson

from tests.support.service import token


@cache
def _authorization(role, subject):
    return f"Authorization: Bearer {token(role, subject)}\r\n"


class Connection(asyncio.Protocol):
    """One call at a time, or one stream."""

    def __init__(self):
        self.calls = 0
        self._parser = httptools.HttpResponseParser(self)
        self._body = b""
        self._reply = None
        self._on_event = None

    @classmethod
    async def to(cls, port):
        return (await asyncio.get_running_loop().create_connection(cls, "127.0.0.1", port))[1]

    @property
    def is_closed(self):
        return self._transport.is_closing()

    async def call(self, method, path, role, subject, body=None):
        """The reply to a call that must succeed."""
        status, reply = await self.exchange(method, path, _authorization(role, subject), body)
        assert status < 300, (path, reply)
        self.calls += 1
        return orjson.loads(reply)

    def exchange(self, method, path, header_lines, body):
        """A future of the status and the reply's bytes. Without a reply, it raises an OSError."""
        self._send(method, path, header_lines, body)
        self._reply = asyncio.get_running_loop().create_future()
        return self._reply

    def follow(self, path, role, subject, on_event):
        self._on_event = on_event
        self._send("GET", path, _authorization(role, subject), None)

    def close(self):
        self._transport.abort()

    def _send(self, method, path, header_lines, body):
        if self._transport.is_closing():
            raise ConnectionResetError
        content = b"" if body is None else orjson.dumps(body)
        head = f"{method} {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(content)}\r\n"
        self._transport.write(f"{head}{header_lines}\r\n".encode() + content)

    def connection_made(self, transport):
        self._transport = transport

    def connection_lost(self, _error):
        if self._reply and not self._reply.done():
            self._reply.set_exception(ConnectionResetError())

    def data_received(self, data):
        self._parser.feed_data(data)

    def on_body(self, chunk):
        self._body += chunk
        if self._on_event:
            *events, self._body = self._body.split(b"\n\n")
            for event in events:
                if event.startswith(b"data: "):
                    self._on_event(orjson.loads(event[6:]))

    def on_message_complete(self):
        body, self._body = self._body, b""
        if self._reply and not self._reply.done():
            self._reply.set_result((self._parser.get_status_code(), body))
