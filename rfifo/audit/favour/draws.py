"""Follows each offer until its fate is known, and then hands it on. Offers keep their order."""

import math
from bisect import bisect_right
from collections import deque
from operator import attrgetter, itemgetter

from rfifo.audit.favour.contests import Contests
from rfifo.audit.favour.draw import Bin, Draw, Fate
from rfifo.audit.favour.matches import RecentMatches
from rfifo.audit.findings import Favoured
from rfifo.audit.model.queue import Event, QueueState, Search

SETTLE_DRAWS = frozenset(
    ("offer_accepted", "offer_declined", "offer_withdrawn", "trip_started", "trip_released", "trip_cancelled")
)
# About an hour of the busiest airport's. A cancel that comes later than that is not seen.
_OFFERS_FOLLOWED = 5000
# An honest platform may pass on all its drivers' answers, and a favourite's match may be cancelled to give
# their place back. So the log is read twice: with only unanswered offers as taken away, and with all.
_READINGS = ((Fate.CANCELLED,), (Fate.CANCELLED, Fate.CANCELLED_AFTER_MATCH, Fate.DECLINED_FOR))


class Draws:
    def __init__(self) -> None:
        # False while events only teach what is usual.
        self.count = True
        # Each with whether it is tested.
        self._followed: deque[tuple[Draw, bool]] = deque()
        self._latest_by_driver: dict[str, Draw] = {}
        self._matches = RecentMatches()
        self._readings = [Contests(taken_away, tests=len(_READINGS)) for taken_away in _READINGS]

    def add(self, queue: QueueState, offer: Event) -> None:
        """`queue` is as it was just before the offer."""
        search = queue.searches[offer["trip_id"]]
        bins = queue.parts[search.product].bins
        # An offer that comes after the bins counts with the last one that the line reaches.
        number = offer.get("bin") or max(1, bisect_right(bins, offer["first"], key=itemgetter(0)))
        bin_ = Bin(search.product, number if bins else None)
        if not math.isfinite(worth := search.net_earnings):
            raise ValueError("the trip's net earnings are not finite")
        draw = Draw(
            offer["driver_id"], offer["trip_id"], offer["seq"], offer["at"], bin_, worth, search.excluded
        )
        is_tested = self.count and self._matches.is_good(draw)
        if is_tested:
            self._note_the_others(draw, queue, search, offer)
        self._latest_by_driver[draw.driver_id] = draw
        self._followed.append((draw, is_tested))
        if len(self._followed) > _OFFERS_FOLLOWED:
            self._hand_on()

    def follow(self, event: Event) -> None:
        """Is given each event of `SETTLE_DRAWS`."""
        draw = self._latest_by_driver.get(event.get("driver_id", ""))
        if not draw or draw.trip_id != event["trip_id"]:
            return
        match event["type"], event.get("reason"):
            case "offer_accepted", _:
                self._matches.add(draw)
            case "offer_withdrawn", "trip_cancelled":
                draw.fate = Fate.CANCELLED
            case ("offer_withdrawn", _) | ("offer_declined", "floor"):
                draw.fate = Fate.NEVER_THEIRS
            case "offer_declined" | "trip_released", _ if "by" in event:
                draw.fate = Fate.DECLINED_FOR
            case "trip_cancelled", _:
                draw.fate = Fate.CANCELLED_AFTER_MATCH
            case "trip_started", _:
                del self._latest_by_driver[draw.driver_id]

    def favoured(self) -> list[Favoured]:
        """Ends the following. Each driver is named once, with the strongest evidence first."""
        while self._followed:
            self._hand_on()
        found = [each for reading in self._readings for each in reading.favoured()]
        strongest: dict[str, Favoured] = {}
        for each in sorted(found, key=attrgetter("p_value")):
            strongest.setdefault(each.driver_id, each)
        return list(strongest.values())

    def _note_the_others(self, draw: Draw, queue: QueueState, search: Search, offer: Event) -> None:
        line, first, last = queue.parts[search.product].line, offer["first"], offer["last"]
        if offer["pick"] == "drawn":
            draw.eligible = max(1, min(offer["eligible"], len(line)))
            busy = line.between(first, last, queue.holding.union(search.had))
            draw.rivals = tuple(filter(None, map(self._latest_by_driver.get, busy)))
        elif offer["pick"] == "nearest_ahead":
            first, last = offer["position"], len(line)
        else:
            last = offer["position"]
        if search.excluded:
            free = set(search.excluded) - queue.away - queue.holding
            passed_over = line.between(first, last, free)
            draw.excluded = sum(not self._matches.is_shut_out(search.product, each) for each in passed_over)

    def _hand_on(self) -> None:
        draw, is_tested = self._followed.popleft()
        if is_tested:
            for reading in self._readings:
                reading.take(draw)
        # Otherwise each draw would keep all those before it alive.
        draw.rivals = ()
        if self._latest_by_driver.get(draw.driver_id) is draw:
            del self._latest_by_driver[draw.driver_id]
