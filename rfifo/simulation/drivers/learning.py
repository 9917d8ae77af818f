"""Drivers who know nothing of bins, rates or who is offered what. They learn from their own payoffs."""

from collections.abc import Callable

from rfifo.simulation.drivers.strategy import Driver, Strategy
from rfifo.simulation.drivers.values import Payoff, Values
from rfifo.simulation.timeline import MINUTE_MS
from rfifo.traffic.day import DAY_MINUTES

ROUND_MINUTES = 500
_EARLY_STEP, _LATE_STEP = 0.5, 0.25
# Values that trail the line by much longer than this make it swing between empty and far too long.
_LESSON_MINUTES = 50
# After this, steps shrink, so that values average over the swings that are left.
_SEARCH_MINUTES = 3 * ROUND_MINUTES


class Learning(Strategy):
    """They pool what they see for some rounds, and learn nothing from the time after.

    What they pool is reckoned at the typical driver's cost. Each then allows for their own.
    """

    def __init__(self, decline_limit: int, cost_per_minute: float, rounds: int = 20) -> None:
        super().__init__(decline_limit)
        self._cost_per_ms = cost_per_minute / MINUTE_MS
        self._learns_until = rounds * ROUND_MINUTES * MINUTE_MS
        self._values = Values()

    def value(self, place: int, length: int, declines: int) -> float:
        return self._values.of(place, declines)

    def extra_cost(self, driver: Driver, place: int, length: int, declines: int) -> float:
        excess = driver.cost_ratio - 1
        return excess * self._values.cost_of_time(place, declines) if excess else 0.0

    def stood(self, driver: Driver, place: int, at: int) -> None:
        if at < self._learns_until:
            driver.stood.append((driver.declines, place, at))

    def matched(self, driver: Driver, at: int) -> None:
        gain, driving_cost = driver.offer_worth + driver.offer_liking, driver.offer_driving_cost
        for declines, place, since in driver.stood:
            self._saw(declines, since, (place, gain, self._cost_per_ms * (at - since), driving_cost))

    def minute_passed(self, now: int) -> None:
        if now > self._learns_until or now % (_LESSON_MINUTES * MINUTE_MS):
            return
        search_ms = min(self._learns_until, _SEARCH_MINUTES * MINUTE_MS)
        if now <= search_ms:
            self.learn(now / search_ms)
        else:
            self._values.learn(_LATE_STEP / (1 + (now - search_ms) / MINUTE_MS / ROUND_MINUTES))

    def learn(self, share_of_rounds_done: float) -> None:
        self._values.learn(_EARLY_STEP if share_of_rounds_done < 0.5 else _LATE_STEP)

    def _saw(self, declines: int, _since: int, payoff: Payoff) -> None:
        self._values.saw(declines, payoff)


class LearningByHour(Learning):
    """Each hour of the day has values of its own, which move when that hour comes round again.

    By then the waits that began in it are over, the long ones too. An hour that is met for the first time
    starts from what the latest matches showed.
    """

    def __init__(
        self, decline_limit: int, cost_per_minute: float, rounds: int, hour_at: Callable[[int], int | None]
    ) -> None:
        super().__init__(decline_limit, cost_per_minute, rounds)
        self._hour_at = hour_at
        self._hour = hour_at(0)
        self._by_hour = {self._hour: self._values}
        self._latest = Values()
        self._exploring = True

    def joins(self, length: int, extra_cost: float = 0.0) -> bool:
        # Otherwise an hour that once looked bad would never be tried again.
        return (self._exploring and not length) or super().joins(length, extra_cost)

    def minute_passed(self, now: int) -> None:
        self._exploring = now < self._learns_until
        hour = self._hour_at(now)
        if hour == self._hour:
            return
        self._latest.learn(_EARLY_STEP)
        if hour not in self._by_hour:
            self._by_hour[hour] = Values(self._latest)
        self._hour, self._values = hour, self._by_hour[hour]
        # The payoffs are those of a day ago.
        self.learn((now - DAY_MINUTES * MINUTE_MS) / self._learns_until)

    def _saw(self, declines: int, since: int, payoff: Payoff) -> None:
        self._latest.saw(declines, payoff)
        # In a trace's loop, an hour can begin between two minutes.
        if values := self._by_hour.get(self._hour_at(since)):
            values.saw(declines, payoff)
