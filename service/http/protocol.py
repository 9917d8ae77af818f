"""Uvicorn's HTTP protocol, with its faults in upgrades and hang-ups fixed.

The fixes use its private parts, so pyproject.toml bounds its version.
"""

import httptools
from uvicorn._types import ASGI3Application
from uvicorn.protocols.http.flow_control import HIGH_WATER_LIMIT
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol, RequestResponseCycle

_MAX_BEHIND_A_STREAM = 16


class Protocol(HttpToolsProtocol):
    # The request being served. Uvicorn's own `cycle` is the last that came, which may be waiting behind it.
    _serving: RequestResponseCycle | None = None

    def data_received(self, data: bytes) -> None:
        """Serves a request that offers an upgrade, such as to HTTP/2, as plain HTTP/1.1.

        The parser stops at the end of its head, and uvicorn would drop the body. So the head is parsed again
        without its `Upgrade`.
        """
        self._unset_keepalive_if_required()
        while True:
            try:
                self.parser.feed_data(data)
                return self._read_on_behind_a_stream() if self.pipeline else None
            except httptools.HttpParserError:
                message = "Invalid HTTP request received."
                self.logger.warning(message)
                return self.send_400_response(message)
            except httptools.HttpParserUpgrade as stop:
                if not self._should_upgrade():
                    return None
                data = self._head_without_upgrade() + data[stop.args[0] :]
                self.parser = httptools.HttpRequestParser(self)
                self.parser.set_dangerous_leniencies(lenient_data_after_close=True)

    def _should_upgrade(self) -> bool:
        """True keeps uvicorn from starting on the first parse. A CONNECT would stop the second one too."""
        return self.scope["method"] != "CONNECT"

    def _head_without_upgrade(self) -> bytes:
        method, version = self.scope["method"].encode(), self.scope["http_version"].encode()
        headers = (b"%b: %b\r\n" % header for header in self.headers if header[0] != b"upgrade")
        return b"%b %b HTTP/%b\r\n%b\r\n" % (method, self.url, version, b"".join(headers))

    def _read_on_behind_a_stream(self) -> None:
        """Uvicorn stops reading at a request that must wait, and so would not see a hang-up.

        Past these bounds it still does. The stream is then freed when its next writes fail.
        """
        has_room = len(self.pipeline) <= _MAX_BEHIND_A_STREAM and len(self.cycle.body) <= HIGH_WATER_LIMIT
        if has_room and self._serving and self._serving.response_started:
            self.flow.resume_reading()

    def connection_lost(self, exc: Exception | None) -> None:
        """Tells the request being served, or a stream with a request behind it would miss the hang-up."""
        self.cycle = self._serving or self.cycle
        super().connection_lost(exc)

    def _start_asgi_task(self, cycle: RequestResponseCycle, app: ASGI3Application) -> None:
        self._serving = cycle
        super()._start_asgi_task(cycle, app)
