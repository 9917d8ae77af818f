"""A driver, and their place in the line."""

from datetime import datetime
from typing import Any, Literal, NotRequired

import orjson
from pydantic import with_config

# Pydantic, which documents these, can't read typing's TypedDict before Python 3.12.
from typing_extensions import TypedDict

from rfifo.dispatch.store.layout import outlook
from rfifo.dispatch.store.rules import STANDARD
from rfifo.dispatch.store.stored.driver_states import Status, state_of
from rfifo.dispatch.store.stored.records import (
    AwayReason,
    DriverRecord,
    LeftReason,
    OfferRecord,
    TripRecord,
)
from rfifo.dispatch.store.views.match import MatchedTrip, match_view
from rfifo.dispatch.store.views.news import LastChange, LastOffer, last_change_view, last_offer_view
from rfifo.dispatch.store.views.offer import Offer, offer_view
from rfifo.dispatch.store.views.pause import PauseInForce, pause_view
from rfifo.dispatch.store.views.times import moment

Record = dict[str, Any]


class _Standing(DriverRecord):
    """A record, with what lua/lib/drivers/standing.lua adds for a reply. Times are in milliseconds."""

    declines_left: NotRequired[int]
    grace_left: NotRequired[int]
    break_left: NotRequired[int]
    is_vague: NotRequired[Literal[True]]
    trip: NotRequired[TripRecord]
    release_left: NotRequired[int]
    complete_trips: NotRequired[Literal[True]]


@with_config(use_attribute_docstrings=True)
class Place(TypedDict):
    """Where a driver stands among those who serve one product."""

    position: int | None
    """The place, counted from 1 at the head. Null out of the line."""
    queue_length: int
    """How many drivers in line serve the product."""
    bin: int | None
    """The bin that holds the place. A trip's k-th offer goes to bin k. Null outside every bin."""
    estimated_wait_seconds: float | None
    """The mean time from this place to a match. Null where it can't be told."""
    next_offer_seconds: float | None
    """The time until the driver reaches a place that gets offers: 0 at one, and null if unknown."""
    suggested_min_net_earnings: float | None
    """The least that a trip should be worth to beat waiting on. Null if the plan suggests nothing."""


class Driver(Place):
    """A driver's standing. The place is for the standard product, or else for their first."""

    driver_id: str
    """The driver."""
    status: Status
    """A driver who is `waiting`, `offered` or `away` has a place. One who is `away` gets no offers."""
    offer: Offer | None
    """The offer in hand."""
    trip_id: str | None
    """The trip of a matched driver."""
    reason: Literal[AwayReason, LeftReason] | None
    """Why the driver is away (the first five values), or why they left. The log has an operator's words."""
    min_net_earnings: float | None
    """The driver's floor: trips worth less are declined for them."""
    auto_floor: bool
    """Whether trips below `suggested_min_net_earnings` are declined for them too."""
    products: list[str]
    """The kinds of trip that the driver serves."""
    places: dict[str, Place]
    """The driver's place for each of their products."""
    last_trip_id: str | None
    """The trip of their last match, once they have joined again."""
    metadata: dict[str, Any] | None
    """What the driver's join carried."""
    banned_until: datetime | None
    """When the driver may join again, if an operator has barred them."""
    joined_at: datetime
    """When the driver's latest stay in the line began."""
    pause: PauseInForce | None
    """The queue's pause, while there is one."""
    last_offer: LastOffer | None
    """How the stay's last offer ended. An end that they did not choose outlasts floors for a minute."""
    trip: MatchedTrip | None
    """The trip of a matched driver, while it is remembered."""
    last_change: LastChange | None
    """What last happened to their place or match. Null after a plain join, a match or leaving."""
    declines_left: int | None
    """The last of these declines sends the driver to the tail. Null with no limit, or out of the line."""
    grace_seconds_left: float | None
    """While the driver is away, the time until that costs them their place. Null on a break."""
    break_seconds_left: float | None
    """What is left of this stay's time for breaks. Null where there are none, or out of the line."""
    position_too_vague: bool
    """Whether their last position was ignored for its accuracy. It stays if they then lose their place."""


@with_config(use_attribute_docstrings=True)
class RemovedDriver(Driver):
    replaced_ban_until: NotRequired[datetime]
    """When the ban that this call replaced would have ended. It is left out if there was none."""


def _place_view(place: int, length: int, layout: Record) -> Place:
    in_bin, wait_seconds, next_offer_seconds, suggested_floor = outlook(layout, place, length)
    return {
        "position": place or None,
        "queue_length": length,
        "bin": in_bin,
        "estimated_wait_seconds": wait_seconds,
        "next_offer_seconds": next_offer_seconds,
        "suggested_min_net_earnings": suggested_floor,
    }


def driver_view(
    now: int,
    driver: _Standing,
    offer: OfferRecord | None,
    place: int,
    length: int,
    layout: Record,
    *others: Any,
) -> Driver:
    """`place` is 0 out of the line. `others` has a place, length and layout for each further product."""
    products = driver.get("products") or [STANDARD]
    main = _place_view(place, length, layout)
    places = {products[0]: main}
    if others:
        for index, product in enumerate(products[1:]):
            places[product] = _place_view(*others[3 * index : 3 * index + 3])
        main = places.get(STANDARD, main)
    return {
        "driver_id": driver["driver_id"],
        "status": state_of(driver).status,
        "position": main["position"],
        "queue_length": main["queue_length"],
        "bin": main["bin"],
        "estimated_wait_seconds": main["estimated_wait_seconds"],
        "next_offer_seconds": main["next_offer_seconds"],
        "suggested_min_net_earnings": main["suggested_min_net_earnings"],
        "offer": offer_view(now, offer) if offer else None,
        "trip_id": driver.get("trip_id"),
        "reason": driver.get("away") or driver.get("reason"),
        "min_net_earnings": driver.get("floor"),
        "auto_floor": "auto_floor" in driver,
        "products": products,
        "places": places,
        "last_trip_id": driver.get("last_trip_id") or driver.get("former_trip_id"),
        "metadata": orjson.loads(driver["metadata"]) if "metadata" in driver else None,
        "banned_until": moment(driver["banned_until"]) if driver.get("banned_until", 0) > now else None,
        "joined_at": moment(driver["joined_at"]),
        "pause": pause_view(layout["pause"]) if "pause" in layout else None,
        "last_offer": last_offer_view(driver) if "last_offer" in driver else None,
        "trip": (
            match_view(driver["trip"], driver.get("release_left"), "complete_trips" in driver)
            if "trip" in driver
            else None
        ),
        "last_change": last_change_view(driver) if "last_change" in driver else None,
        "declines_left": driver.get("declines_left"),
        "grace_seconds_left": driver["grace_left"] / 1000 if "grace_left" in driver else None,
        "break_seconds_left": driver["break_left"] / 1000 if "break_left" in driver else None,
        "position_too_vague": "is_vague" in driver,
    }


def drivers_view(now: int, entries: list[Any], lines: Record) -> list[Driver | None]:
    """An entry is a driver, their offer and their places. `lines` has each product's length and layout."""
    return [entry and _entry_view(now, entry, lines) for entry in entries]


def _entry_view(now: int, entry: list[Any], lines: Record) -> Driver:
    driver = entry[0]
    if "products" not in driver:
        return driver_view(now, *entry, *lines[STANDARD])
    places = zip(entry[2:], driver["products"], strict=True)
    return driver_view(now, *entry[:2], *(part for place, name in places for part in (place, *lines[name])))
