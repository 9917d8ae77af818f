"""What a plan says of one place in the line: its bin, its wait and its worth.

A layout is the part of a plan that scripts read, and that comes back with each driver:

    bins        [first, last] places, under randomized FIFO
    least       the least net earnings that each bin takes; absent where bins are pinned
    floors      the floor suggested up to each bin's last place; absent likewise
    rates       matches a minute in each bin, or in each of `stretches` under direct FIFO
    throughput  matches a minute in all; 0 where it is unknown or out of date
    anywhere    true where any place is as likely to be matched as any other
    pace        [places from 1 on, matches a minute up to each], from the plan and from recent matches
    logged      true, to show that the log holds `least` and the floors
    paused      true while the queue is paused, or the product is out of the rules
    pause       the note of the queue's pause, while there is one

With neither `rates` nor `anywhere`, theory has matches made at the head. Older replicas neither read nor
write `pace` and `logged`, and one of format 1 writes only `bins` and `throughput`.
"""

from bisect import bisect_right
from typing import Any

Layout = dict[str, Any]
# The bin, the seconds to a match and to the next offer, and the suggested floor. Every reply and stream makes
# one, and a named tuple would cost as much as working it out.
Outlook = tuple[int | None, float | None, float | None, float | None]

# The rates rest on the last hour or so. They say nothing of a wait that is longer than this.
_LONGEST_WAIT_SECONDS = 12 * 3600


def outlook(layout: Layout, place: int, length: int) -> Outlook:
    """`place` is 0 for a driver who is out of the line."""
    if not place:
        return None, None, None, None
    bins = layout["bins"]
    # The bins that end ahead of the place. The next one holds it, or lies behind it.
    ahead = 0
    while ahead < len(bins) and bins[ahead][1] < place:
        ahead += 1
    in_bin = ahead + 1 if ahead < len(bins) and bins[ahead][0] <= place else None
    floor = layout["floors"][ahead] if ahead < len(layout.get("floors", ())) else None
    if "paused" in layout or not layout["throughput"]:
        return in_bin, None, None, floor

    rate = _paced_rate(layout, place) if "pace" in layout else planned_rate(layout, place, length)
    to_next_offer = None
    if in_bin or (bins and (ahead == len(bins) or bins[ahead][0] > length)):
        # Offers for the bins that the line doesn't reach go to everyone behind the last one that it does.
        to_next_offer = 0.0
    elif ahead:
        # They come back here when the line draws back from the next bin. As drivers come and go by chance,
        # it takes about n² matches to lose n places.
        to_draw_back = _seconds((length - bins[ahead][0] + 1) ** 2, layout["throughput"])
        to_next_offer = _seconds(place - bins[ahead - 1][1], rate)
        if to_draw_back is not None and (to_next_offer is None or to_draw_back < to_next_offer):
            to_next_offer = to_draw_back
    # Little's law: the mean stay in places 1 to q is q, over the rate at which drivers leave them.
    return in_bin, _seconds(place, rate), to_next_offer, floor


def planned_rate(layout: Layout, place: int, length: int) -> float:
    """The matches a minute that theory expects at this place and those ahead of it."""
    if "rates" not in layout:
        return float(layout["throughput"] * (share_up_to(place, 1, length) if "anywhere" in layout else 1))
    stretches = zip(layout.get("stretches") or layout["bins"], layout["rates"], strict=True)
    return float(sum(rate * share_up_to(place, first, last) for (first, last), rate in stretches))


def _paced_rate(layout: Layout, place: int) -> float:
    places, rates = layout["pace"]
    behind = bisect_right(places, place)
    if behind == len(places):
        return float(rates[-1])
    ahead = behind - 1
    slope = (rates[behind] - rates[ahead]) / (places[behind] - places[ahead])
    return float(rates[ahead] + slope * (place - places[ahead]))


def share_up_to(place: int, first: int, last: int) -> float:
    """Of the places from first to last, those up to this one."""
    if place >= last:
        return 1.0
    return (place - first + 1) / (last - first + 1) if place >= first else 0.0


def _seconds(places: int, per_minute: float) -> float | None:
    if places * 60 > _LONGEST_WAIT_SECONDS * per_minute:
        return None
    return round(places * 60_000 / per_minute) / 1000
