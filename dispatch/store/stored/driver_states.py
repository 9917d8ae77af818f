"""A driver's states, and the moves between them. The store's tests hold every command to both tables."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from rfifo.dispatch.store.stored.records import DriverRecord

Status = Literal["waiting", "offered", "away", "matched", "left"]


@dataclass(frozen=True, slots=True)
class State:
    # As callers see it.
    status: Status
    # The sorted sets that hold the driver, of line, free and away.
    sets: tuple[str, ...]
    # Of STATE_FIELDS, those that the record must have, and those that it may have besides.
    needs: tuple[str, ...] = ()
    allows: tuple[str, ...] = ()


# The fields of a record that only some states have.
STATE_FIELDS = (
    *("offer_id", "away", "on_break", "left_at", "reason", "banned_until"),
    *("trip_id", "last_trip_id", "former_trip_id", "lost_ticket"),
)
_EARLIER_STAY = ("last_trip_id", "former_trip_id", "lost_ticket")

FREE = State("waiting", ("line", "free"), allows=_EARLIER_STAY)
OFFERED = State("offered", ("line",), ("offer_id",), _EARLIER_STAY)
AWAY = State("away", ("line", "away"), ("away",), ("on_break", *_EARLIER_STAY))
# Going away does not take an offer out of a driver's hand.
AWAY_OFFERED = State("offered", ("line", "away"), ("away", "offer_id"), _EARLIER_STAY)
MATCHED = State("matched", (), ("left_at", "trip_id"))
LEFT = State("left", (), ("left_at", "reason"), ("banned_until", "trip_id", *_EARLIER_STAY))


def state_of(driver: DriverRecord) -> State:
    if driver["status"] != "waiting":
        return MATCHED if driver["status"] == "matched" else LEFT
    if "away" in driver:
        return AWAY_OFFERED if "offer_id" in driver else AWAY
    return OFFERED if "offer_id" in driver else FREE


class Move(NamedTuple):
    """`steps` gives the state after, for each state that the move may start from. None is no record."""

    events: tuple[str, ...]
    steps: dict[State | None, State]


_STAYING: dict[State | None, State] = {state: state for state in (FREE, OFFERED, AWAY, AWAY_OFFERED)}
_UNMOVED: dict[State | None, State] = {MATCHED: MATCHED, LEFT: LEFT, **_STAYING}
_OUT: dict[State | None, State] = {FREE: LEFT, AWAY: LEFT, MATCHED: LEFT, LEFT: LEFT}

# By the events that name the driver.
MOVES = (
    Move(("driver_joined",), {None: FREE, MATCHED: FREE, LEFT: FREE}),
    Move(("offer_made",), {FREE: OFFERED}),
    Move(("offer_held",), {OFFERED: OFFERED, AWAY_OFFERED: AWAY_OFFERED}),
    Move(("offer_accepted",), {OFFERED: MATCHED, AWAY_OFFERED: MATCHED}),
    Move(("offer_declined", "offer_expired", "offer_withdrawn"), {OFFERED: FREE, AWAY_OFFERED: AWAY}),
    Move(("driver_away",), {FREE: AWAY, OFFERED: AWAY_OFFERED, AWAY: AWAY, AWAY_OFFERED: AWAY_OFFERED}),
    Move(("driver_returned",), {AWAY: FREE, AWAY_OFFERED: OFFERED}),
    Move(("break_ended",), {AWAY: AWAY}),
    Move(("driver_rejoined",), {FREE: FREE, AWAY: AWAY}),
    Move(("floor_set", "products_set"), _STAYING),
    Move(("driver_left", "driver_removed"), _OUT),
    Move(("ban_lifted",), {LEFT: LEFT}),
    Move(("driver_restored",), {None: FREE, MATCHED: FREE, LEFT: FREE, **_STAYING}),
    Move(("trip_cancelled", "trip_released"), {MATCHED: LEFT}),
    # They move no driver who has gone on from that trip.
    Move(("trip_cancelled", "trip_released"), _UNMOVED),
    Move(("trip_started", "trip_completed", "earnings_set"), _UNMOVED),
)
