"""What has happened to a driver, as lua/lib/drivers/news.lua notes it."""

from datetime import datetime
from typing import Literal, cast

from pydantic import with_config
from typing_extensions import TypedDict

from rfifo.dispatch.store.stored.records import ChangeKind, DriverRecord
from rfifo.dispatch.store.views.times import moment

Outcome = Literal[
    "matched", "declined", "declined_by_floor", "taken_ahead", "cancelled", "expired", "withdrawn"
]


@with_config(use_attribute_docstrings=True)
class LastOffer(TypedDict):
    """An offer that has ended."""

    # Not `offer_id`, since published shell commands find the open offer by that name alone.
    id: str
    """The offer's `offer_id`. A new one is news."""
    trip_id: str
    """The trip that was on offer."""
    destination: str
    """Where the trip goes."""
    earnings: float
    """What the trip would pay the driver."""
    ended_at: datetime
    """When the offer ended."""
    accepted: bool
    """Whether the driver had said yes."""
    outcome: Outcome
    """`taken_ahead` is a yes to an earlier offer of the trip, and `cancelled` is the trip's cancel."""


@with_config(use_attribute_docstrings=True)
class LastChange(TypedDict):
    """Something that happened to a driver's place or match."""

    kind: ChangeKind
    """`rejoined` and `decline_limit` sent them to the tail, and `restored` is an operator's doing."""
    at: datetime
    """When it happened. A new time is news."""


def last_offer_view(driver: DriverRecord) -> LastOffer | None:
    outcome, ended_at, accepted, offer_id, trip_id, earnings, destination = driver["last_offer"].split(
        "\n", 6
    )
    # An older replica made the match, and left no note of it.
    if driver["status"] == "matched" and (outcome != "matched" or trip_id != driver["trip_id"]):
        return None
    return {
        "id": offer_id,
        "trip_id": trip_id,
        "destination": destination,
        "earnings": float(earnings),
        "ended_at": moment(int(ended_at)),
        "accepted": accepted == "1",
        "outcome": cast(Outcome, outcome),
    }


def last_change_view(driver: DriverRecord) -> LastChange | None:
    kind, at, *stood = driver["last_change"]
    stands = [driver.get("reason", driver["status"]), driver["ticket"], driver.get("restores", 0)]
    return {"kind": kind, "at": moment(at)} if stood == stands else None
