"""How a route is declared."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from rfifo.config.settings.identity import Role
from rfifo.dispatch.store.commands import Once
from rfifo.service.access.tokens import Caller
from rfifo.service.http.inputs import Inputs
from rfifo.service.runtime.worker import Worker

OPERATORS: frozenset[Role] = frozenset({"operator"})
PLATFORMS: frozenset[Role] = OPERATORS | {"platform"}
DRIVERS: frozenset[Role] = PLATFORMS | {"driver"}
RIDERS: frozenset[Role] = PLATFORMS | {"rider"}
EVERYONE = DRIVERS | RIDERS

# Takes a `Call`, then its inputs by name: see `Inputs`. Returns a document; a document and whether the call
# created it; either of those as a `Tagged`; a `Held`; a `Stream`; or None.
Handler = Callable[..., Awaitable[Any]]
_Handler = TypeVar("_Handler", bound=Handler)


class Call(NamedTuple):
    worker: Worker
    caller: Caller
    once: Once | None

    @property
    def by(self) -> str | None:
        """Who acts for someone else. The role decides, since a platform may have the same id as a driver."""
        return None if self.caller.actor else self.caller.subject


@dataclass(frozen=True)
class Endpoint:
    method: str
    path: str
    handler: Handler
    roles: frozenset[Role]
    refuses: tuple[str, ...]
    tag: str
    inputs: Inputs


class Endpoints(list[Endpoint]):
    def __init__(self, tag: str, prefix: str) -> None:
        self._tag = tag
        self._prefix = prefix

    def __call__(
        self, method: str, path: str, roles: frozenset[Role], *refuses: str, lenient: bool = False
    ) -> Callable[[_Handler], _Handler]:
        """Declares a route: who may call it, and its own refusals.

        A route that takes a query refuses unknown names in it. A `lenient` one, which was published as
        ignoring them, refuses only misspellings.
        """
        # No route names the viewer, who reads whatever an operator may.
        if method == "GET" and "operator" in roles:
            roles |= {"viewer"}

        def declare(handler: _Handler) -> _Handler:
            inputs = Inputs(handler, method, self._prefix + path, lenient)
            self.append(Endpoint(method, self._prefix + path, handler, roles, refuses, self._tag, inputs))
            return handler

        return declare
