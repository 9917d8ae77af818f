"""The line as its drivers see it, without asking the queue."""

from bisect import bisect_left
from collections import defaultdict
from itertools import count

from rfifo.dispatch.store.rules import STANDARD
from rfifo.simulation.drivers.strategy import Driver


class Fleet:
    """Who stands where in each product's line. All serve the standard product, so its line is the whole."""

    def __init__(self) -> None:
        self._next_ticket = count(1)
        self._tickets: defaultdict[str, list[int]] = defaultdict(list)

    def to_tail(self, driver: Driver) -> None:
        self.remove(driver)
        driver.ticket = next(self._next_ticket)
        for product in {STANDARD, driver.kind}:
            self._tickets[product].append(driver.ticket)

    def remove(self, driver: Driver) -> None:
        if driver.ticket:
            for product in {STANDARD, driver.kind}:
                tickets = self._tickets[product]
                del tickets[bisect_left(tickets, driver.ticket)]

    def length(self, product: str) -> int:
        return len(self._tickets[product])

    def place(self, driver: Driver) -> int:
        """In the line of the driver's own product."""
        return bisect_left(self._tickets[driver.kind], driver.ticket) + 1

    def place_in_whole(self, product: str, place: int) -> int:
        """Of whoever has this place in the product's line, or else of a newcomer."""
        whole, part = self._tickets[STANDARD], self._tickets[product]
        return (bisect_left(whole, part[place - 1]) if place <= len(part) else len(whole)) + 1
