"""Who should get a trip's next offer."""

from typing import NamedTuple

from rfifo.audit.model.mechanisms import mechanism_of
from rfifo.audit.model.queue import QueueState, Search


class Choice(NamedTuple):
    """Named as the fields of an offer_made event."""

    driver_id: str
    position: int
    first: int
    last: int
    bin: int | None
    eligible: int
    draw: int | None


def rightful_choice(queue: QueueState, search: Search) -> Choice | None:
    """None if nobody should get an offer now."""
    part, mechanism = queue.parts[search.product], mechanism_of(queue)
    line, draws = part.line, mechanism.draws
    first, last, bin_ = mechanism.offer_range(part, search)
    if queue.paused or first > len(line):
        return None
    barred = _barred(queue, search)
    barred_in_range = line.between(first, last, barred)
    eligible = last - first + 1 - len(barred_in_range)

    draw = search.next_draw if draws and eligible else None
    if eligible:
        place = first + ((draw or 0) * eligible >> 32)
        for skipped in sorted(map(line.tickets.__getitem__, barred_in_range)):
            if skipped > line.tickets[line.driver_at(place)]:
                break
            place += 1
    else:
        behind, ahead = range(last + 1, len(line) + 1), range(first - 1, 0, -1)
        sides = (behind, ahead) if draws else ()
        nearest = (each for side in sides for each in side if line.driver_at(each) not in barred)
        if not (place := next(nearest, 0)):
            return None
    return Choice(line.driver_at(place), place, first, last, bin_, eligible, draw)


def is_last_offer(queue: QueueState, search: Search) -> bool:
    """Whether the trip's next offer uses up its patience, or the drivers who could get it."""
    line = queue.parts[search.product].line
    eligible = len(line) - len(line.tickets.keys() & _barred(queue, search))
    return eligible <= 1 or len(search.had) + 1 >= search.patience


def could_have_had(queue: QueueState, search: Search, driver_id: str) -> bool:
    """Whether a free driver is eligible for the trip."""
    part = queue.parts[search.product]
    if driver_id in search.had or driver_id in search.excluded or driver_id not in part.line:
        return False
    mechanism = mechanism_of(queue)
    return mechanism.draws or part.line.place_of(driver_id) >= mechanism.offer_range(part, search)[0]


def _barred(queue: QueueState, search: Search) -> set[str]:
    return queue.holding.union(queue.away, search.had, search.excluded)
