"""How a route is declared and called.

FastAPI documents each route. Its general solver of parameters costs more than a dispatch does,
so `DirectRoute` takes a call through the same few steps itself: token, role, rate limit, inputs, handler.
"""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from hashlib import blake2b
from typing import Any, NamedTuple, TypeVar

from fastapi.routing import APIRoute
from starlette.types import Receive, Scope, Send

from rfifo.config.settings.identity import Role
from rfifo.dispatch.store.refusals import Refused, StoreFull, StoreUnavailable
from rfifo.dispatch.store.scripting.runner import Once
from rfifo.service.access.tokens import Caller
from rfifo.service.http.inputs import MAX_KEY_LENGTH, Inputs
from rfifo.service.http.problems import Problem, invalid, problem_for
from rfifo.service.http.replies import send_reply
from rfifo.service.openapi.operations import describe
from rfifo.service.runtime.worker import Worker
from rfifo.service.streams.sse import Stream

OPERATORS: frozenset[Role] = frozenset({"operator"})
DRIVERS: frozenset[Role] = OPERATORS | {"platform", "driver"}
RIDERS: frozenset[Role] = OPERATORS | {"platform", "rider"}
EVERYONE = DRIVERS | RIDERS

# Takes a `Call`, then its inputs by name: see `Inputs`. Returns a document; a document and whether the call
# created it; a `Held`; a `Stream`; or None.
Handler = Callable[..., Awaitable[Any]]
_Handler = TypeVar("_Handler", bound=Handler)


class Call(NamedTuple):
    worker: Worker
    caller: Caller
    once: Once | None


@dataclass(frozen=True)
class Endpoint:
    method: str
    path: str
    handler: Handler
    roles: frozenset[Role]
    refuses: tuple[str, ...]
    tag: str
    lenient: bool = False


class Endpoints(list[Endpoint]):
    def __init__(self, tag: str, prefix: str) -> None:
        self._tag = tag
        self._prefix = prefix

    def __call__(
        self, method: str, path: str, roles: frozenset[Role], *refuses: str, lenient: bool = False
    ) -> Callable[[_Handler], _Handler]:
        """Declares a route: who may call it, and its own refusals.

        A `lenient` route ignores unknown query parameters, as it did in a release where it took none.
        """
        # No route names the viewer, who reads whatever an operator may.
        if method == "GET" and "operator" in roles:
            roles |= {"viewer"}

        def declare(handler: _Handler) -> _Handler:
            self.append(Endpoint(method, self._prefix + path, handler, roles, refuses, self._tag, lenient))
            return handler

        return declare


class DirectRoute(APIRoute):
    def __init__(self, endpoint: Endpoint, worker: Worker) -> None:
        self._endpoint = endpoint
        self._worker = worker
        self._inputs = Inputs(endpoint.handler, endpoint.path, endpoint.lenient)
        description = describe(
            endpoint.method, endpoint.handler, self._inputs, endpoint.roles, endpoint.refuses
        )
        super().__init__(endpoint.path, methods=[endpoint.method], tags=[endpoint.tag], **description)
        self.app = self._serve

    async def _serve(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            headers = dict(scope["headers"])
            caller = await self._worker.tokens.caller(headers.get(b"authorization", b""))
            self._admit(caller, scope["path_params"])
            body = await self._inputs.read_body(receive) if self._inputs.declares_body(headers) else b""
            call = Call(self._worker, caller, _once(caller, scope, headers, body))
            result = await self._run(call, self._inputs.bind(scope, body))
            if isinstance(result, Stream):
                return await self._worker.streams.serve(result, caller, receive, send)
            return await send_reply(result, send)
        except Problem as error:
            problem = error
        except Refused as refusal:
            problem = problem_for(refusal)
        except StoreUnavailable as error:
            problem = Problem("store_full" if isinstance(error, StoreFull) else "store_unavailable")
        return await problem.response()(scope, receive, send)

    def _admit(self, caller: Caller, path: dict[str, str]) -> None:
        if caller.actor:
            self._worker.rate_limit.admit(caller.role, caller.actor)
        if caller.role not in self._endpoint.roles:
            raise Problem("forbidden", f"The {caller.role} role may not use this route.")
        # Whose trip or offer it is, only the script knows.
        if caller.actor and path.get("driver_id", caller.actor) != caller.actor:
            raise Problem("forbidden", "The token is another driver's.")

    async def _run(self, call: Call, arguments: dict[str, Any]) -> Any:
        handler = self._endpoint.handler
        if not self._inputs.takes_live_queue:
            return await handler(call, **arguments)
        name = arguments.pop("queue")
        try:
            return await self._worker.catalog.use(name, lambda queue: handler(call, queue, **arguments))
        except Refused as refusal:
            file = self._worker.file
            if refusal.code == "unknown_queue" and (name in file.queues or not file.has_loaded):
                raise StoreUnavailable("the queue file is not in the store yet") from refusal
            raise


def _once(caller: Caller, scope: Scope, headers: dict[bytes, bytes], body: bytes) -> Once | None:
    key = headers.get(b"idempotency-key")
    if key is None or scope["method"] != "POST":
        return None
    if not 0 < len(key) <= MAX_KEY_LENGTH:
        raise invalid(("Idempotency-Key", f"must have 1 to {MAX_KEY_LENGTH} characters"))
    # Each caller has keys of their own, so nobody can read another's reply by guessing one.
    return Once(_digest(f"{caller.role}/{caller.subject or ''}", key), _digest(scope["path"], body))


def _digest(text: str, content: bytes) -> str:
    return blake2b(b"%b\0%b" % (text.encode(), content), digest_size=16).hexdigest()
