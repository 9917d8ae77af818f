"""A rider's trip."""

from rfifo.config.live.queue import LiveQueue
from rfifo.dispatch.store.refusals import Refused
from rfifo.dispatch.store.views import Trip
from rfifo.service.http.endpoint import DRIVERS, EVERYONE, PLATFORMS, RIDERS, Call, Endpoints
from rfifo.service.problems import Problem, invalid
from rfifo.service.schemas.parameters import (
    ChangedSince,
    LastStateId,
    Limit,
    OfStatus,
    TripCursor,
    TripId,
    milliseconds,
)
from rfifo.service.schemas.trips import Cancellation, Completion, Release, TripPage, TripRequest
from rfifo.service.streams.sse import Stream, has_seen_the_end

routes = Endpoints("trips", "/v1/queues/{queue}/trips")


@routes("POST", "", RIDERS, "trip_conflict", "too_many_trips", "too_many_waiting_trips")
async def request_trip(call: Call, queue: LiveQueue, body: TripRequest) -> tuple[Trip, bool]:
    """Requests a trip, and makes its first offer. Give a `trip_id`, so that a repeat is the same trip."""
    if call.caller.actor and (body.earnings, body.duration_minutes) != (None, None):
        raise Problem("forbidden", "A rider's token may not set earnings or duration_minutes.")
    if call.caller.actor and body.continuation_value is not None:
        raise Problem("forbidden", "A rider's token may not set continuation_value.")
    if call.caller.actor and body.exclude_drivers:
        raise Problem("forbidden", "A rider's token may not set exclude_drivers.")
    try:
        trip, created = await queue.commands.request(
            body.destination,
            trip_id=body.trip_id,
            rider_id=_own(call, "rider_id", body.rider_id),
            earnings=body.earnings,
            duration_minutes=body.duration_minutes,
            continuation_value=body.continuation_value,
            product=body.product,
            pickup_zone=body.pickup_zone,
            metadata=body.metadata,
            exclude_drivers=body.exclude_drivers,
            rider_cap=queue.config.max_trips_per_rider if call.caller.actor else 0,
            by=call.by,
            once=call.once,
        )
    except Refused as refusal:
        if refusal.code == "unknown_destination":
            unlisted = ("destination", "the queue does not list it")
            figures = [] if call.caller.actor else [("earnings", "needed for an unlisted destination")]
            raise invalid(unlisted, *figures) from None
        raise
    return _shown(call, trip), created


@routes("GET", "", PLATFORMS)
async def list_trips(
    _: Call,
    queue: LiveQueue,
    limit: Limit = 100,
    cursor: TripCursor | None = None,
    status: OfStatus = None,
    since: ChangedSince = None,
) -> TripPage:
    """The trips that are remembered. One that changes while you page may come again, as it then stands."""
    items, following = await queue.queries.trips(
        limit, cursor, status=status, since=None if since is None else milliseconds(since)
    )
    return {"items": items, "next": following}


@routes("GET", "/{trip_id}", EVERYONE, "unknown_trip")
async def get_trip(call: Call, queue: LiveQueue, trip_id: TripId) -> Trip:
    """The trip as it stands, for its rider, and for its driver once matched."""
    actor, is_driver = call.caller.actor, call.caller.role == "driver"
    trip = await queue.queries.trip(
        trip_id, actor=None if is_driver else actor, driver=actor if is_driver else None
    )
    return _shown(call, trip)


@routes("GET", "/{trip_id}/events", EVERYONE, "unknown_trip", "too_many_streams", "shutting_down")
async def follow_trip(
    call: Call, queue: LiveQueue, trip_id: TripId, last_event_id: LastStateId = None
) -> Stream | None:
    """The trip as server-sent events: the current state, then each change, until it has ended."""
    first = await get_trip(call, queue, trip_id)
    if has_seen_the_end(first, last_event_id):
        return None
    return Stream.of_record(queue.keys.trip(trip_id), lambda: get_trip(call, queue, trip_id), first)


@routes("POST", "/{trip_id}/cancel", RIDERS, "unknown_trip", "trip_ended")
async def cancel(call: Call, queue: LiveQueue, trip_id: TripId, body: Cancellation) -> Trip:
    """Cancels the trip. Soon after the match, that gives the driver their place back."""
    trip = await queue.commands.cancel(
        trip_id, actor=call.caller.actor, reason=body.reason, by=call.by, once=call.once
    )
    return _shown(call, trip)


@routes("POST", "/{trip_id}/start", DRIVERS, "unknown_trip", "trip_not_matched", "trip_ended")
async def start(call: Call, queue: LiveQueue, trip_id: TripId, body: Release) -> Trip:
    """The rider is aboard. From now on no cancel gives the driver's place back, and no release works."""
    actor = _own(call, "driver_id", body.driver_id)
    return _shown(call, await queue.commands.start(trip_id, actor=actor, by=call.by, once=call.once))


@routes(
    "POST",
    "/{trip_id}/complete",
    DRIVERS,
    *("unknown_trip", "completion_off", "trip_not_matched", "trip_not_started", "trip_ended"),
    "earnings_conflict",
)
async def complete(call: Call, queue: LiveQueue, trip_id: TripId, body: Completion) -> Trip:
    """Ends a matched trip, where the queue has `complete_trips`. A driver's token must start it first."""
    if call.caller.actor and body.earnings is not None:
        raise Problem("forbidden", "A driver's token may not set earnings.")
    trip = await queue.commands.complete(
        trip_id,
        actor=_own(call, "driver_id", body.driver_id),
        own_token=bool(call.caller.actor),
        earnings=body.earnings,
        by=call.by,
        once=call.once,
    )
    return _shown(call, trip)


@routes("POST", "/{trip_id}/release", DRIVERS, "unknown_trip", "trip_not_matched", "trip_ended")
async def release(call: Call, queue: LiveQueue, trip_id: TripId, body: Release) -> Trip:
    """The driver backs out after accepting, and has no place left. The search goes on without them."""
    trip = await queue.commands.release(
        trip_id,
        actor=_own(call, "driver_id", body.driver_id),
        own_token=bool(call.caller.actor),
        by=call.by,
        once=call.once,
    )
    if call.caller.actor:
        trip["driver_id"] = trip["driver_metadata"] = None
    return _shown(call, trip)


def _own(call: Call, field: str, named: str | None) -> str | None:
    """A driver's or rider's token stands for its subject alone."""
    actor = call.caller.actor
    if actor and named not in (None, actor):
        raise Problem("forbidden", f"{field} is not the token's subject.")
    return actor or named


def _shown(call: Call, trip: Trip) -> Trip:
    if call.caller.actor:
        trip["offer"], trip["offers"] = None, []
    return trip
