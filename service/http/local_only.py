"""Guards an open service against web pages, which can make a local browser call it."""

from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from rfifo.config.settings.serve import is_loopback
from rfifo.service.http.cors import UNLISTED_ORIGIN
from rfifo.service.problems import Problem


class LocalOnly:
    def __init__(self, app: ASGIApp, origins: list[str]) -> None:
        self._app = app
        self._origins = origins

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = self._refusal(Headers(scope=scope)) if scope["type"] == "http" else None
        await (refusal.response() if refusal else self._app)(scope, receive, send)

    def _refusal(self, headers: Headers) -> Problem | None:
        host, origin = headers.get("host", "localhost"), headers.get("origin")
        try:
            if not is_loopback(urlsplit(f"//{host}").hostname or ""):
                return Problem("foreign_caller")
        except ValueError:
            return Problem("foreign_caller")
        if origin is None or origin in (f"http://{host}", f"https://{host}", *self._origins):
            return None
        return Problem("foreign_caller", UNLISTED_ORIGIN)
