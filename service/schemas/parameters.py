"""The parameters that routes take in a path, a query or a header."""

import re
from datetime import UTC, datetime, timedelta
from typing import Annotated

from fastapi import Header
from pydantic import AwareDatetime, BeforeValidator, Field, Strict

from rfifo.config.fields import in_words
from rfifo.config.settings.identity import Id
from rfifo.dispatch.store.log.id_search import Kind
from rfifo.dispatch.store.stored.records import TripStatus
from rfifo.dispatch.store.trip_list import CURSOR

_DATE_FIRST = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}[Tt ][^ ]+")
_EPOCH = datetime.fromtimestamp(0, UTC)


def _in_rfc_3339(text: object) -> str:
    # Pydantic would also take a bare number, and guess its unit.
    if not (isinstance(text, str) and _DATE_FIRST.fullmatch(text)):
        raise ValueError("must be an RFC 3339 time, such as 2030-01-31T08:00:00Z; write + as %2B")
    return text


Time = Annotated[AwareDatetime, BeforeValidator(_in_rfc_3339)]
# Bodies are strict, and would refuse the text that the first check passes on.
BodyTime = Annotated[AwareDatetime, Strict(False), BeforeValidator(_in_rfc_3339)]

DriverId = Annotated[Id, Field(examples=["driver-17"])]
TripId = Annotated[Id, Field(examples=["trip-1"])]
OfferId = Annotated[Id, Field(examples=["920a6b904fb62e6d-2f1-8c3d0"])]

Limit = Annotated[int, Field(ge=1, le=1000)]
Ticket = Annotated[str, Field(pattern=r"^[0-9]{1,15}$"), in_words("the `next` of an earlier page")]
CountsSince = Annotated[
    Time | None,
    Field(description="Count from this time, as nearly as is known.", examples=["2026-01-31T08:00:00Z"]),
]
IdPart = Annotated[
    str, Field(min_length=1, max_length=128, description="Any part of an id. The case of A to Z is ignored.")
]
IdKind = Annotated[Kind | None, Field(description="Only ids of this kind.")]
EVENT_ID = r"^[1-9][0-9]{0,14}-[0-9]{1,15}$"
EventId = Annotated[str, Field(pattern=EVENT_ID), in_words("the `next` of an earlier page")]
Since = Annotated[
    Time | None,
    Field(description="Only events at or after this time.", examples=["2026-01-31T08:00:00Z"]),
]
Until = Annotated[
    Time | None, Field(description="Only events before this time.", examples=["2026-01-31T09:00:00Z"])
]
TripCursor = Annotated[str, Field(pattern=CURSOR), in_words("the `next` of an earlier page")]
OfStatus = Annotated[TripStatus | None, Field(description="Only trips with this `status`.")]
ChangedSince = Annotated[
    Time | None,
    Field(
        description="Only trips that changed at or after this time, and all that are searching.",
        examples=["2026-01-31T08:00:00Z"],
    ),
]
Types = Annotated[
    str | None,
    Field(description="Only these types, with commas between.", examples=["offer_made,offer_expired"]),
]
RiderId = Annotated[Id | None, Field(description="Only the events of this rider's trips.")]
LastEventId = Annotated[
    str | None,
    Header(alias="Last-Event-ID", pattern=EVENT_ID, description="The `id` of the event to resume after."),
]
LastStateId = Annotated[
    str | None, Header(alias="Last-Event-ID", description="The `id` that came after the final state.")
]
IfMatch = Annotated[
    str | None,
    Header(
        alias="If-Match",
        description="Goes ahead only if the rules have one of these ETags or, with `*`, if the queue exists.",
    ),
]


def milliseconds(time: datetime) -> int:
    """Since 1970, rounded up."""
    return -((_EPOCH - time) // timedelta(milliseconds=1))
