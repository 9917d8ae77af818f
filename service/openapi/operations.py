"""Tells FastAPI what each route takes and returns, for /openapi.json and /docs."""

import inspect
from inspect import Parameter
from typing import Annotated, Any, get_args, get_origin

from fastapi import Header, Response
from pydantic import BaseModel

from rfifo.config.fields import Name
from rfifo.service.http.endpoint import Endpoint
from rfifo.service.http.inputs import MAX_KEY_LENGTH, Inputs
from rfifo.service.http.replies import Held, Tagged
from rfifo.service.problems import documented
from rfifo.service.streams.sse import Stream

_ON_ANY_ROUTE = {
    *("unauthorized", "forbidden", "foreign_caller", "unknown_queue", "request_timeout", "body_too_large"),
    *("invalid_request", "rate_limited", "keys_unavailable", "newer_format", "store_unavailable"),
}
_KEY_HEADER = Header(
    alias="Idempotency-Key",
    min_length=1,
    max_length=MAX_KEY_LENGTH,
    description="A repeat with the same key gets the first reply, and changes nothing.",
)
_ETAG = {
    "description": "Names the rules in force, for If-Match. The rest of the reply does not affect it.",
    "schema": {"type": "string"},
}


def describe(endpoint: Endpoint) -> dict[str, Any]:
    """The arguments of APIRoute that document it."""
    method, handler, inputs = endpoint.method, endpoint.handler, endpoint.inputs
    parameters = [_as_fastapi_reads_it(parameter, inputs) for parameter in inputs.parameters]
    codes = {*_ON_ANY_ROUTE, *endpoint.refuses}
    if method != "GET":
        codes.add("store_full")
    if method == "POST":
        key = Parameter("key", Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[str, _KEY_HEADER])
        parameters.append(key)
        codes.add("idempotency_key_reused")

    def signature_holder() -> None: ...

    signature_holder.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    success = _success(inspect.signature(handler).return_annotation)
    return success | {
        "endpoint": signature_holder,
        "tags": [endpoint.tag],
        "name": handler.__name__,
        "operation_id": handler.__name__,
        "description": f"{inspect.getdoc(handler)}\n\nRoles: {', '.join(sorted(endpoint.roles))}.",
        "responses": success.get("responses", {}) | documented(codes),
        "openapi_extra": {"security": [{"token": []}]},
    }


def _as_fastapi_reads_it(parameter: Parameter, inputs: Inputs) -> Parameter:
    parameter = parameter.replace(kind=Parameter.KEYWORD_ONLY)
    if parameter.name == "queue":
        return parameter.replace(annotation=Name)
    if parameter.name == "body" and not inputs.needs_body:
        model: type[BaseModel] = parameter.annotation
        if not any(field.is_required() for field in model.model_fields.values()):
            # Generated clients trip over "X or null", so the document only says that it may be left out.
            return parameter.replace(default=None)
    return parameter


def _success(returned: Any) -> dict[str, Any]:
    if get_origin(returned) is Tagged:
        success = _success(*get_args(returned))
        for response in success["responses"].values():
            response["headers"] = {"ETag": _ETAG}
        return success
    if returned is None:
        return {"status_code": 204, "response_model": None}
    if returned in (Stream, Stream | None):
        replies: dict[int, Any] = {200: {"content": {"text/event-stream": {"schema": {"type": "string"}}}}}
        if returned is not Stream:
            replies[204] = {"description": "The caller has had the final state, and should not connect again"}
        return {"response_class": Response, "response_model": None, "responses": replies}
    creates, may_hold = get_origin(returned) is tuple, Held in get_args(returned)
    model = get_args(returned)[0] if creates or may_hold else returned
    responses = {200: {"description": "Done"}}
    if creates:
        responses = {
            200: {"description": "It was there already"},
            201: {"description": "Created", "model": model},
        }
    if may_hold:
        responses[202] = {"description": "The yes is held until earlier offers end", "model": model}
    return {"response_model": model, "responses": responses}
