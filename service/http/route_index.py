"""Finds an API route with one look-up, where the router would try each route's regular expression in turn."""

from collections.abc import Awaitable, Callable, Sequence

from fastapi.routing import APIRoute
from starlette.types import ASGIApp, Receive, Scope, Send

# Nearly every path has its parameters in every other part: /v1/queues/{queue}/trips/{trip_id}.
_PARAMETERS = slice(3, None, 2)


class RouteIndex:
    """Whatever it does not find goes on to the router, which has these routes too, and words the refusals."""

    def __init__(
        self, app: ASGIApp, routes: Sequence[APIRoute], name_span: Callable[[str, str], None] | None
    ) -> None:
        self._app = app
        self._name_span = name_span
        self._routes: dict[tuple[object, ...], tuple[APIRoute, list[str]]] = {}
        for route in routes:
            names, parts = list(route.param_convertors), route.path.split("/")
            if parts[_PARAMETERS] == [f"{{{name}}}" for name in names]:
                self._routes |= {_shape(method, parts): (route, names) for method in route.methods or ()}

    def __call__(self, scope: Scope, receive: Receive, send: Send) -> Awaitable[None]:
        if scope["type"] == "http" and not scope.get("root_path"):
            parts = scope["path"].split("/")
            found, values = self._routes.get(_shape(scope["method"], parts)), parts[_PARAMETERS]
            if found and all(values):
                route, names = found
                scope["route"], scope["path_params"] = route, dict(zip(names, values, strict=True))
                if self._name_span:
                    self._name_span(scope["method"], route.path)
                return route.app(scope, receive, send)
        return self._app(scope, receive, send)


def _shape(method: str, parts: list[str]) -> tuple[object, ...]:
    return method, len(parts), *parts[:3], *parts[4::2]
