"""Reads and checks a handler's inputs, as its signature declares them."""

import asyncio
import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any

import orjson
from pydantic import BaseModel, TypeAdapter, ValidationError
from starlette.types import Receive, Scope

from rfifo.config.live.queue import LiveQueue
from rfifo.config.queue.keys import QueueConfig
from rfifo.service.http.target import Query, check_path, refuse_dry_run
from rfifo.service.problems import Problem, invalid, invalid_input
from rfifo.service.schemas.rules import MAX_RULES_BYTES, QueuePatch

MAX_KEY_LENGTH = 255
_MAX_BODY_BYTES = 16 * 1024
_BODY_SECONDS = 10
_NO_BODY = (b"", b"null")
_HEADERS = {"last_event_id": b"last-event-id", "if_match": b"if-match"}


class Inputs:
    """After the call come: `queue`, which may be a LiveQueue; the path's other names; `body`; the query's.

    `last_event_id` and `if_match` are the headers of those names, unchecked.
    """

    def __init__(self, handler: Callable[..., Any], method: str, path: str, lenient: bool = False) -> None:
        _, *self.parameters = inspect.signature(handler).parameters.values()
        annotations = {parameter.name: parameter.annotation for parameter in self.parameters}
        self.takes_live_queue = annotations.get("queue") is LiveQueue
        if self.takes_live_queue:
            annotations["queue"] = str
        self._body: type[BaseModel] | None = annotations.pop("body", None)
        self._headers = [name for name in _HEADERS if annotations.pop(name, None)]
        # Every key of a queue is optional, so a forgotten body would reset its rules.
        self.needs_body = self._body in (QueueConfig, QueuePatch)
        self._max_bytes = MAX_RULES_BYTES if self.needs_body else _MAX_BODY_BYTES
        self._max_bytes = getattr(self._body, "max_bytes", self._max_bytes)
        self._checks = {
            name: TypeAdapter(kind).validator.validate_python for name, kind in annotations.items()
        }
        in_query, writes = [name for name in annotations if f"{{{name}}}" not in path], method != "GET"
        self._query = Query(in_query, strict=bool(in_query) and not lenient, writes=writes)
        checks_fields = self._body and self._body.model_config.get("extra") == "forbid"
        self._ignores_fields = writes and not checks_fields
        self._required = {
            each.name for each in self.parameters if each.default is each.empty and each.name in in_query
        }

    def declares_body(self, headers: dict[bytes, bytes]) -> bool:
        try:
            declared = int(headers.get(b"content-length", 0))
        except ValueError:
            # The server's parser takes any number of leading zeros.
            raise invalid(("Content-Length", "has too many digits")) from None
        self._check_size(declared)
        return bool(declared) or b"transfer-encoding" in headers

    async def read_body(self, receive: Receive) -> bytes:
        body, more = bytearray(), True
        try:
            async with asyncio.timeout(_BODY_SECONDS):
                while more:
                    message = await receive()
                    if message["type"] == "http.disconnect":
                        raise TimeoutError
                    body += message["body"]
                    more = message.get("more_body", False)
                    self._check_size(len(body))
        except TimeoutError:
            raise Problem("request_timeout", headers={"Connection": "close"}) from None
        return bytes(body)

    def bind(self, scope: Scope, body: bytes) -> dict[str, Any]:
        """The body is JSON whatever its Content-Type says, and an empty one is an empty object."""
        given = self._named(scope)
        if body and self._ignores_fields:
            _refuse_dry_run_in(body)
        if self.needs_body and body in _NO_BODY:
            hint = "{} gives the default rules" if self._body is QueueConfig else "give the keys to change"
            raise invalid(("body", f"is required; {hint}"))
        arguments: dict[str, Any] = {}
        for header in self._headers:
            if lines := [value for key, value in scope["headers"] if key == _HEADERS[header]]:
                arguments[header] = b",".join(lines).decode("latin-1")
        name = "body"
        try:
            if self._body:
                arguments[name] = (
                    self._empty_body if body in _NO_BODY else self._body.model_validate_json(body)
                )
            for name, check in self._checks.items():
                if name in given:
                    arguments[name] = check(given[name])
        except ValidationError as error:
            raise invalid_input(name, error, self._body.model_fields if self._body else ()) from None
        return arguments

    def _named(self, scope: Scope) -> dict[str, str]:
        given: dict[str, str] = scope["path_params"]
        if b"%" in (raw_path := scope.get("raw_path") or b""):
            check_path(raw_path)
        if query := scope["query_string"]:
            given = given | self._query.read(query)
        if self._required and (missing := self._required - given.keys()):
            raise invalid((min(missing), "is required"))
        return given

    @cached_property
    def _empty_body(self) -> BaseModel | None:
        """Bodies are frozen, so calls can share one."""
        return self._body.model_validate_json(b"{}") if self._body else None

    def _check_size(self, size: int) -> None:
        if size > self._max_bytes:
            raise Problem("body_too_large", f"The body may hold {self._max_bytes} bytes.")


def _refuse_dry_run_in(body: bytes) -> None:
    with suppress(orjson.JSONDecodeError):
        if isinstance(fields := orjson.loads(body), dict):
            refuse_dry_run(fields.items())
