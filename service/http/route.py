"""Takes a call through its steps: token, role, rate limit, inputs, handler, reply.

FastAPI only documents the route. Its general solver of parameters costs more than a dispatch does.
"""

from functools import partial
from typing import Any

from fastapi.routing import APIRoute
from starlette.types import Receive, Scope, Send

from rfifo.dispatch.store.refusals import Refused, StoreFull, StoreUnavailable
from rfifo.service.access.tokens import Caller
from rfifo.service.http.endpoint import Call, Endpoint
from rfifo.service.http.repeats import once_of
from rfifo.service.http.replies import send_reply
from rfifo.service.problems import Problem, problem_for
from rfifo.service.runtime.worker import Worker
from rfifo.service.streams.sse import Stream


class DirectRoute(APIRoute):
    def __init__(self, endpoint: Endpoint, worker: Worker, description: dict[str, Any]) -> None:
        self._endpoint = endpoint
        self._worker = worker
        self._inputs = endpoint.inputs
        super().__init__(endpoint.path, methods=[endpoint.method], **description)
        self.app = self._serve

    async def _serve(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            headers = dict(scope["headers"])
            authorization = headers.get(b"authorization", b"")
            caller = await self._worker.tokens.caller(authorization)
            self._admit(caller, scope["path_params"])
            body = await self._inputs.read_body(receive) if self._inputs.declares_body(headers) else b""
            call = Call(self._worker, caller, once_of(caller, scope, headers, body))
            result = await self._run(call, self._inputs.bind(scope, body))
            if isinstance(result, Stream):
                result = result.only_while(partial(self._worker.tokens.still_passes, authorization))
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
