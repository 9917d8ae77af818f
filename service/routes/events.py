"""A queue's log, by the page and as a stream."""

import re
from collections.abc import Callable
from typing import cast

from rfifo.config.live.queue import LiveQueue
from rfifo.config.settings.identity import Id
from rfifo.service.events.names import followed_types, named_types
from rfifo.service.http.endpoint import OPERATORS, Call, Endpoints
from rfifo.service.problems import invalid
from rfifo.service.schemas import queues as views
from rfifo.service.schemas.parameters import (
    EVENT_ID,
    EventId,
    LastEventId,
    Limit,
    RiderId,
    Since,
    Types,
    milliseconds,
)
from rfifo.service.streams.log import log_stream
from rfifo.service.streams.sse import Stream

routes = Endpoints("queues", "/v1/queues/{queue}/events")


@routes("GET", "", OPERATORS)
async def list_events(
    _: Call,
    queue: LiveQueue,
    limit: Limit = 100,
    cursor: EventId | None = None,
    driver_id: Id | None = None,
    trip_id: Id | None = None,
    newest_first: bool = False,
    rider_id: RiderId = None,
    type: Types = None,
    since: Since = None,
) -> views.EventPage:
    """The log, oldest first. Any event's `id` serves as a `cursor`. An event must pass every filter."""
    items, following = await queue.queries.events(
        limit,
        cursor,
        driver_id=driver_id,
        trip_id=trip_id,
        newest_first=newest_first,
        rider_id=rider_id,
        types=_types(type, named_types),
        since=None if since is None else milliseconds(since),
    )
    return {"items": cast(list[views.Event], items), "next": following}


@routes("GET", "/stream", OPERATORS | {"platform"}, "too_many_streams", "shutting_down")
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
