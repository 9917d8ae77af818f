"""Counts and logs each reply, and answers for a route that fails."""

import time
from collections.abc import Awaitable

import structlog
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from rfifo.service.metrics.worker import WorkerMetrics
from rfifo.service.problems import Problem

log = structlog.get_logger()


class Observed:
    def __init__(self, app: ASGIApp, metrics: WorkerMetrics, access_log: bool) -> None:
        self._app = app
        self._metrics = metrics
        self._access_log = access_log

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        began, replied = time.perf_counter(), False

        def observing_send(message: Message) -> Awaitable[None]:
            nonlocal replied
            if not replied:
                replied = True
                self._observe(scope, message["status"], time.perf_counter() - began)
            return send(message)

        try:
            await self._app(scope, receive, observing_send)
        except Exception:
            log.exception("A call failed", method=scope["method"], path=scope["path"])
            if not replied:
                await Problem("internal_error").response()(scope, receive, observing_send)
        return None

    def _observe(self, scope: Scope, status: int, seconds: float) -> None:
        # Labels come from the route, never from what the caller sent.
        route = scope.get("route")
        served_as = "GET" if scope["method"] == "HEAD" else scope["method"]
        if route and served_as in getattr(route, "methods", ()):
            self._metrics.count_reply(scope["method"], route.path_format, status, seconds)
        else:
            self._metrics.count_reply("other", "other", status, seconds)
        if self._access_log:
            milliseconds = round(seconds * 1000, 2)
            log.info("Replied", method=scope["method"], path=scope["path"], status=status, ms=milliseconds)
