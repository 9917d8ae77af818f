"""Every way a call is refused, as application/problem+json (RFC 9457)."""

from collections.abc import Iterable, Mapping
from http import HTTPStatus
from typing import Any, NotRequired

import orjson
from pydantic import ValidationError
from starlette.responses import Response
from typing_extensions import TypedDict

from rfifo.config.queue.files import explain, field_path
from rfifo.dispatch.store.refusals import Refused

MEDIA_TYPE = "application/problem+json"
_MAX_FIELDS_SHOWN = 10
_MAX_FIELD_LENGTH = 100

PROBLEMS = {
    "unauthorized": (401, "Send a valid token as Authorization: Bearer."),
    "forbidden": (403, "This token may not do that."),
    "banned": (403, "An operator has barred the driver from this queue until their banned_until."),
    "foreign_caller": (403, "With no access setting, only local hosts and origins are served."),
    "not_found": (404, "There is no such route."),
    "unknown_queue": (404, "There is no such queue."),
    "unknown_driver": (404, "The driver has not joined this queue, or left it long ago."),
    "unknown_offer": (404, "There is no such offer, or it ended long ago."),
    "unknown_trip": (404, "There is no such trip, or it ended long ago."),
    "method_not_allowed": (405, "The route does not take this method."),
    "request_timeout": (408, "The body did not arrive in time."),
    "airport_fixed": (409, "A queue's airport can't change. Make a new queue."),
    "completion_off": (409, "The queue does not have complete_trips = true."),
    "breaks_off": (409, "The queue allows no breaks."),
    "defined_by_file": (409, "A queue file defines this queue. Change the file."),
    "earnings_conflict": (409, "The trip has other final earnings already."),
    "in_another_queue": (409, "The driver stands in another queue of this airport, and must leave it first."),
    "lot_moved": (409, "The lot would move far from the drivers in line. Add ?force=true to move it."),
    "no_break_left": (409, "The driver has used all of their break_seconds in this stay."),
    "not_in_line": (409, "The driver is not in the line. Join it first."),
    "offer_accepted": (409, "The offer was accepted already."),
    "offer_declined": (409, "The offer was declined already."),
    "offer_expired": (409, "The offer ran out."),
    "offer_withdrawn": (409, "The offer was withdrawn."),
    "outside_lot": (409, "The latitude and longitude are outside the waiting lot."),
    "queue_closed": (409, "An operator has closed the line to newcomers for now."),
    "queue_full": (409, "The line is at its capacity."),
    "queue_not_empty": (409, "Drivers are in line. Add ?force=true to delete the queue and their places."),
    "stay_ended": (409, "The driver has been matched or has left since that joined_at, and must join again."),
    "still_returning": (409, "The driver has not been seen since they were given their place."),
    "trip_conflict": (409, "Another request has this trip_id."),
    "trip_ended": (409, "The trip has ended, or it is too late to back out of it."),
    "trip_not_matched": (409, "The trip has no driver."),
    "trip_not_started": (409, "A driver's token can complete a trip only after its start."),
    "precondition_failed": (412, "The rules are not those that If-Match names. Read the queue again."),
    "body_too_large": (413, "The body is too large."),
    "invalid_request": (422, "A field is missing or wrong."),
    "idempotency_key_reused": (422, "This Idempotency-Key was sent with another request."),
    "rate_limited": (429, "Too many calls."),
    "too_many_streams": (429, "Too many streams are open. Close one."),
    "too_many_trips": (429, "The rider has too many trips under way. Cancel one."),
    "too_many_waiting_trips": (429, "Too many trips are waiting for a driver."),
    "internal_error": (500, "The service failed. It is safe to try again."),
    "keys_unavailable": (503, "The keys that tokens are checked against can't be fetched."),
    "newer_format": (503, "A later version wrote this queue's data."),
    "shutting_down": (503, "This replica is stopping."),
    "store_full": (503, "Redis has no room. Nothing changed."),
    "store_unavailable": (503, "Redis did not answer. Repeat the call to learn its result."),
}


class FieldError(TypedDict):
    field: str
    """The field's path, such as `destinations[0].earnings`."""
    message: str
    """What is wrong with it."""


class ProblemDetails(TypedDict):
    """`code` is stable; `detail` is for people."""

    title: str
    """The name of the HTTP status."""
    status: int
    """The HTTP status."""
    code: str
    """What went wrong, for programs. Treat one that you don't know by its `status`."""
    detail: str
    """What went wrong, for people. Its wording may change."""
    errors: NotRequired[list[FieldError]]
    """With `invalid_request`, the fields at fault."""


class Problem(Exception):
    def __init__(
        self,
        code: str,
        detail: str | None = None,
        *,
        errors: list[FieldError] | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(code)
        status, usual_detail = PROBLEMS[code]
        self._body = ProblemDetails(
            title=HTTPStatus(status).phrase, status=status, code=code, detail=detail or usual_detail
        )
        if errors:
            self._body["errors"] = errors
        self._headers = {**_usual_headers(status), **(headers or {})}

    @property
    def details(self) -> ProblemDetails:
        return self._body

    def response(self) -> Response:
        return Response(orjson.dumps(self._body), self._body["status"], self._headers, MEDIA_TYPE)


def _usual_headers(status: int) -> dict[str, str]:
    if status == 401:
        return {"WWW-Authenticate": "Bearer"}
    return {"Retry-After": "1"} if status in (429, 503) else {}


def invalid(*mistakes: tuple[str, str]) -> Problem:
    """From (field, message) pairs."""
    errors = [FieldError(field=field[:_MAX_FIELD_LENGTH], message=message) for field, message in mistakes]
    detail = "; ".join(f"{error['field']}: {error['message']}" for error in errors)
    return Problem("invalid_request", detail, errors=errors)


def problem_for(refusal: Refused) -> Problem:
    if refusal.code == "unknown_product":
        return invalid(("product", "the queue has no such product"))
    return Problem(refusal.code)


def invalid_input(name: str, error: ValidationError, known_keys: Iterable[str]) -> Problem:
    found = error.errors(include_url=False, include_input=False)[:_MAX_FIELDS_SHOWN]
    return invalid(*((field_path(each["loc"]) or name, explain(each, known_keys)) for each in found))


def documented(codes: set[str]) -> dict[int | str, dict[str, Any]]:
    """The OpenAPI responses of a route that refuses with these codes."""
    responses: dict[int | str, dict[str, Any]] = {}
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/ProblemDetails"}}}
    for code in sorted(codes, key=list(PROBLEMS).index):
        status, detail = PROBLEMS[code]
        response = responses.setdefault(status, {"description": "", "content": content})
        response["description"] += f"- `{code}`: {detail}\n"
        if headers := _usual_headers(status):
            response["headers"] = {name: {"schema": {"type": "string"}} for name in headers}
    return responses
