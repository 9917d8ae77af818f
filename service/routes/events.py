"""A queue's log, by the page and as a stream."""

import re
from collections.abc import Callable
from typing import cast

from rfifo.config.live.queue import LiveQueue
from rfifo.config.settings.identity import Id
from rfifo.service.events.names import CHECKPOINTS, followed_types, named_types
from rfifo.service.http.endpoint import PLATFORMS, Call, Endpoints
from rfifo.service.problems import Problem, invalid
from rfifo.service.schemas import queues as views
from rfifo.service.schemas.parameters import (
    EVENT_ID,
    EventId,
    LastEventId,
    Limit,
    RiderId,
    Since,
    Types,
    Until,
    milliseconds,
)
from rfifo.service.streams.log import log_stream
from rfifo.service.streams.sse import Stream

routes = Endpoints("queues", "/v1/queues/{queue}/events")


@routes("GET", "", PLATFORMS)
async def list_events(
    call: Call,
    queue: LiveQueue,
    limit: Limit = 100,
    cursor: EventId | None = None,
    driver_id: Id | None = None,
    trip_id: Id | None = None,
    newest_first: bool = False,
    rider_id: RiderId = None,
    type: Types = None,
    since: Since = None,
    until: Until = None,
) -> views.EventPage:
    """The log, oldest first. Any event's `id` serves as a `cursor`. An event must pass every filter.

    A platform's token gets no `draws`, `config` or checkpoints.
    """
    types, abridged = _types(type, named_types), call.caller.role == "platform"
    if abridged and CHECKPOINTS.intersection(types or ()):
        raise Problem("forbidden", "A platform's token may not read checkpoints.")
    if since and until and until < since:
        raise invalid(("until", "is before since"))
    items, following = await queue.queries.events(
        limit,
        cursor,
        driver_id=driver_id,
        trip_id=trip_id,
        newest_first=newest_first,
        rider_id=rider_id,
        types=types,
        since=None if since is None else milliseconds(since),
        until=None if until is None else milliseconds(until),
        abridged=abridged,
    )
    page: views.EventPage = {"items": cast(list[views.Event], items), "next": following}
    if abridged:
        page["abridged"] = True
    return page


@routes("GET", "/stream", PLATFORMS, "too_many_streams", "shutting_down")
async def follow_events(
    _: Call, queue: LiveQueue, type: Types = None, last_event_id: LastEventId = None
) -> Stream:
    """Each new event as a server-sent event, without `draws`, `config` and checkpoints.

    If the log has been trimmed past `Last-Event-ID`, an event named `trimmed` comes first.
    """
    if last_event_id and not re.fullmatch(EVENT_ID, last_event_id):
        raise invalid(("Last-Event-ID", "must be the `id` of an event"))
    return await log_stream(queue.outbox, last_event_id or None, _types(type, followed_types))


def _types(text: str | None, read: Callable[[str], list[str]]) -> list[str] | None:
    try:
        return None if text is None else read(text)
    except ValueError as error:
        raise invalid(("type", str(error))) from None
