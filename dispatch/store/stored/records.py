"""The fields of stored drivers, trips and offers. The store's tests refuse a field that is not listed here.

A time's type names its clock, of those in lua/lib/core/clock.lua. Replies convert every `QueueTime`.
"""

from typing import Literal, NewType, NotRequired, get_type_hints

# Pydantic can't read typing's TypedDict before Python 3.12.
from typing_extensions import TypedDict

QueueTime = NewType("QueueTime", int)
Uptime = NewType("Uptime", int)
# As its event has it in the log.
EventTime = NewType("EventTime", int)
Milliseconds = NewType("Milliseconds", int)
# The number of the event that gave a driver their place.
Ticket = NewType("Ticket", int)
JsonText = NewType("JsonText", str)

AwayReason = Literal["silent", "outside_lot", "missed_offers", "returning", "break"]
LeftReason = Literal["left", "removed", "grace_expired", "released", "trip_cancelled"]
TripStatus = Literal["searching", "matched", "cancelled", "unfulfilled"]
UnfulfilledReason = Literal["no_driver", "out_of_patience"]
ChangeKind = Literal[
    "rejoined",
    "decline_limit",
    "restored",
    "trip_cancelled_place_back",
    "trip_cancelled",
    "released_by_driver",
    "released_by_platform",
    "imported",
]


class Hidden(TypedDict):
    trips: int
    since: Uptime


class Break(TypedDict):
    since: Uptime
    ends_at: Uptime
    # What is known of the driver's presence, for when it ends.
    heard_at: NotRequired[Uptime]
    outside: NotRequired[Literal[True]]
    missed_offers: NotRequired[Literal[True]]


class DriverRecord(TypedDict):
    """One stay in the line. driver_states.py says which fields go with which state."""

    driver_id: str
    status: Literal["waiting", "matched", "left"]
    ticket: Ticket
    # An import gives an earlier time than its own, which is then kept too.
    joined_at: QueueTime
    imported_at: NotRequired[QueueTime]
    left_at: NotRequired[QueueTime]
    reason: NotRequired[LeftReason]
    offer_id: NotRequired[str]

    # What the driver asked for.
    floor: NotRequired[float]
    # The decline limit that it was set under: see drivers/strikes.lua.
    floor_limit_since: NotRequired[int]
    auto_floor: NotRequired[Literal[True]]
    products: NotRequired[list[str]]
    metadata: NotRequired[JsonText]

    # The match that ended this stay.
    trip_id: NotRequired[str]
    # As that trip's.
    kept_until: NotRequired[QueueTime]
    # The match that ended the stay before. Its cancel can still give the old place back.
    last_trip_id: NotRequired[str]
    # An earlier match, only for the app to find its trip by. It is no claim to a place.
    former_trip_id: NotRequired[str]

    # Presence: see absence/presence.lua and trips/floors.lua.
    away: NotRequired[AwayReason]
    # Of a `returning` driver: they may never have left the lot, and it is word from them that is awaited.
    unheard: NotRequired[Literal[True]]
    strays: NotRequired[int]
    grace_used: NotRequired[Milliseconds]
    back_at: NotRequired[Uptime]
    hidden: NotRequired[Hidden]
    # Since when their positions have been too vague to use.
    vague_at: NotRequired[Uptime]

    # See drivers/news.lua.
    last_offer: NotRequired[str]
    last_change: NotRequired[tuple[ChangeKind, EventTime, str, Ticket, int]]

    # See absence/breaks.lua. The last is what the stay used whose place may yet be given back.
    on_break: NotRequired[Break]
    break_used: NotRequired[Milliseconds]
    earlier_break_used: NotRequired[Milliseconds]

    # Strikes, each with the limit that it was counted under.
    missed: NotRequired[int]
    missed_limit: NotRequired[int]
    declines: NotRequired[int]
    declines_limit: NotRequired[int]
    banned_until: NotRequired[QueueTime]
    # When the ban that this one replaced would have ended.
    replaced_ban_until: NotRequired[QueueTime]

    # A place that an operator may give back, and how often cancels have given this one back.
    lost_ticket: NotRequired[Ticket]
    lost_at: NotRequired[QueueTime]
    restores: NotRequired[int]

    # See plan/supply.lua.
    arrived_again: NotRequired[Literal[True]]
    earlier_products: NotRequired[list[str]]
    # How far ahead their share of the answers that teach the cost is spent. See plan/feedback.lua.
    answers_until: NotRequired[QueueTime]


class TripRecord(TypedDict):
    trip_id: str
    status: TripStatus
    reason: NotRequired[UnfulfilledReason]
    cancel_reason: NotRequired[str]
    # The number of its request's event.
    seq: int
    requested_at: QueueTime
    # The queue's `seq` before the trip's last change out of a search. See trip_list.py.
    saved_seq: NotRequired[int]

    # The request, with a digest by which a repeat is known.
    content: str
    rider_id: NotRequired[str]
    pickup_zone: NotRequired[str]
    destination: str
    earnings: float
    duration_minutes: float
    net_earnings: float
    product: NotRequired[str]
    metadata: NotRequired[JsonText]
    exclude_drivers: NotRequired[list[str]]

    # The search: see trips/attempts.lua and trips/offers.lua. Lua writes an empty list as {}.
    nonce: str
    attempts: int
    draws: NotRequired[str]
    had: NotRequired[list[str] | dict[str, str]]
    offer_id: NotRequired[str]
    later_offers: NotRequired[list[str]]
    waiting: NotRequired[Literal[True]]
    give_up_at: QueueTime
    released_at: NotRequired[QueueTime]
    released: NotRequired[dict[str, Literal[True]]]

    # The level that the estimates counted it at, and the bin that was expected to take it, until its end is
    # counted. See plan/demand.lua and plan/feedback.lua.
    level: NotRequired[int]
    expected_bin: NotRequired[int]
    below_bins: NotRequired[Literal[True]]

    # The match, and the time limits that the driver said yes under.
    driver_id: NotRequired[str]
    driver_metadata: NotRequired[JsonText]
    matched_at: NotRequired[QueueTime]
    started_at: NotRequired[QueueTime]
    completed_at: NotRequired[QueueTime]
    # A platform has replaced `earnings`, which it may do once.
    earnings_are_final: NotRequired[Literal[True]]
    # It started under `complete_trips`, and is remembered until then at least. See trips/ride.lua.
    kept_until: NotRequired[QueueTime]
    restore_ms: NotRequired[Milliseconds]
    release_ms: NotRequired[Milliseconds]
    other_products: NotRequired[list[str]]
    # By the key of each other queue that knew the driver at the match. See drivers/elsewhere.lua.
    tickets_elsewhere: NotRequired[dict[str, Ticket] | tuple[()]]

    # The driver's place, as a cancel would give it back.
    ticket: NotRequired[Ticket]
    restores: NotRequired[int]
    declines: NotRequired[int]
    declines_limit: NotRequired[int]
    grace_used: NotRequired[Milliseconds]
    back_at: NotRequired[Uptime]


class OfferRecord(TypedDict):
    """An open offer. It repeats its trip's terms, so that a driver's reply needs no trip."""

    offer_id: str
    trip_id: str
    driver_id: str
    position: int
    attempt: int
    bin: NotRequired[int]
    expires_at: QueueTime
    accepted: NotRequired[Literal[True]]
    # Which of the driver's floors it was shown in spite of.
    below_floor: NotRequired[Literal["own", "automatic"]]
    # The decline limit that it was made under: see drivers/strikes.lua.
    limit_since: NotRequired[int]
    # The queue's when it was made. If that has grown, there was an outage or a freeze since.
    downtime: Milliseconds

    pickup_zone: NotRequired[str]
    destination: str
    earnings: float
    duration_minutes: float
    net_earnings: float
    product: NotRequired[str]
    metadata: NotRequired[JsonText]


class EndedOfferRecord(TypedDict):
    driver_id: str
    outcome: Literal["accepted", "declined", "expired", "withdrawn"]


QUEUE_TIMES = {
    kind: [field for field, type_ in get_type_hints(record).items() if type_ is QueueTime]
    for kind, record in {"driver": DriverRecord, "trip": TripRecord, "offer": OfferRecord}.items()
}
