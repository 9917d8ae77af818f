"""What joining now would bring."""

from datetime import datetime
from typing import Any

from pydantic import with_config
from typing_extensions import TypedDict

from rfifo.dispatch.store.layout import Layout, outlook, share_up_to
from rfifo.dispatch.store.rules import STANDARD
from rfifo.dispatch.store.views.pause import PauseInForce, pause_view
from rfifo.dispatch.store.views.times import moment


@with_config(use_attribute_docstrings=True)
class Quote(TypedDict):
    """What joining now would bring, and what an app must know to join."""

    product: str
    """The kind of trip that the figures are for."""
    position: int
    """The place that a join would give, among those who serve the product. A driver in line keeps theirs."""
    estimated_wait_seconds: float | None
    """The mean time from that place to a match. Null where it can't be told, as in a pause."""
    usual_net_earnings: float | None
    """The mean net earnings of the trip that a driver from that place ends up with. Null with no plan."""
    full: bool
    """True if a join would get `queue_full`."""
    closed: bool
    """True if a join would get `queue_closed`."""
    pause: PauseInForce | None
    """The pause in force."""
    banned_until: datetime | None
    """For a driver's token: when they may join again, if an operator has barred them."""
    in_another_queue: str | None
    """For a driver's token: the airport's queue that they would have to leave first."""
    products: list[str]
    """The products on sale. A driver's token is shown those that it may serve."""
    needs_position: bool
    """True if the queue has a lot, so that a join must come with a position inside it."""


def quote_view(
    product: str, terms: dict[str, Any], place: int, length: int, layout: Layout, plan: dict[str, Any]
) -> Quote:
    return {
        "product": product,
        "position": place,
        "estimated_wait_seconds": outlook(layout, place, length)[1],
        # A plan that an older replica made lacks them.
        "usual_net_earnings": _usual_net_earnings(plan.get("usual_trips", []), place),
        "full": terms["full"],
        "closed": terms["closed"],
        "pause": pause_view(layout["pause"]) if "pause" in layout else None,
        "banned_until": moment(terms["banned_until"]) if "banned_until" in terms else None,
        "in_another_queue": terms.get("elsewhere"),
        "products": [STANDARD, *terms.get("products", ())],
        "needs_position": terms["has_lot"],
    }


def _usual_net_earnings(stretches: list[dict[str, Any]], place: int) -> float | None:
    """All who pass a place are matched there or ahead of it, so they share the trips that are taken there."""
    if not stretches:
        return None
    place = max(place, stretches[0]["first"])
    rates = [each["trips_per_minute"] * share_up_to(place, each["first"], each["last"]) for each in stretches]
    earned = sum(rate * each["net_earnings"] for rate, each in zip(rates, stretches, strict=True))
    return round(float(earned / sum(rates)), 2)
