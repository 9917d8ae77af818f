"""Turns what a handler returns into its status and body."""

from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

import orjson
from pydantic import BaseModel
from starlette.types import Send

from rfifo.dispatch.store.views import Driver

_JSON_HEADERS = [(b"content-type", b"application/json"), (b"cache-control", b"no-store")]
_Result = TypeVar("_Result")


class Tagged(NamedTuple, Generic[_Result]):
    """A result, and the ETag of the queue's rules if there are any."""

    result: _Result
    etag: str | None


@dataclass(frozen=True, slots=True)
class Held:
    """A driver whose yes has not won yet."""

    driver: Driver


def as_json(document: object) -> bytes:
    return orjson.dumps(document, BaseModel.model_dump, orjson.OPT_UTC_Z)


async def send_reply(result: Any, send: Send) -> None:
    result, etag = result if isinstance(result, Tagged) else (result, None)
    document, status = result, 200
    if isinstance(result, tuple):
        document, status = result[0], 201 if result[1] else 200
    elif isinstance(result, Held):
        document, status = result.driver, 202

    if document is None:
        status, headers, body = 204, [], b""
    else:
        body = as_json(document)
        headers = [*_JSON_HEADERS, (b"content-length", b"%d" % len(body))]
    if etag:
        headers.append((b"etag", etag.encode()))
    await send({"type": "http.response.start", "status": status, "headers": headers})
    await send({"type": "http.response.body", "body": body})
