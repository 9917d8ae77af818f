"""Lets the listed web origins call from a browser, and tells others how to be listed."""

from starlette.datastructures import Headers
from starlette.middleware.cors import CORSMiddleware
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp

UNLISTED_ORIGIN = "Pages of this origin may not call. Add it to the service's --cors-origins."


class Cors(CORSMiddleware):
    def __init__(self, app: ASGIApp, origins: list[str]) -> None:
        super().__init__(
            app,
            allow_origins=origins,
            allow_methods=["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"],
            # Each tracing or monitoring library adds headers of its own. Only the token grants anything.
            allow_headers=["*"],
            expose_headers=["ETag", "Retry-After"],
        )

    def preflight_response(self, request_headers: Headers) -> Response:
        if self.is_allowed_origin(request_headers["origin"]):
            return super().preflight_response(request_headers)
        return PlainTextResponse(UNLISTED_ORIGIN, 400, {"Vary": "Origin"})
