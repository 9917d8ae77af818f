"""Tests whether one driver wins a bin's contests more often than chance allows, in any stretch of the log.

It is a test by betting. Each contest puts a small sum on its winner, which is then staked on that driver in
later contests for like trips, at the odds of a fair draw. If nobody steers, no such bet gains on average. So
by Ville's inequality, the chance that any driver's sum ever reaches k times all that was put in is at most
1/k. That one bound covers every driver, bin and starting point, however long the log is. A log 30 times as
long asks for 30 times the sum, which a few more steered trips supply.
"""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from rfifo.audit.favour.draw import Draw, Fate
from rfifo.audit.findings import Favoured

# At most this share of honest logs name anybody.
FALSE_ALARMS = 0.02
_LEAST_OFFERS = 3
_TRIPS_LISTED = 20
# Giving a bet up can only lose evidence, and keeps the open ones few.
_GIVEN_UP_BELOW = 0.01
# Far beyond doubt, and short of what a float can hold.
_MOST_CAPITAL = 1e100


class Contest(NamedTuple):
    draw: Draw
    # Of each driver, if nobody had been kept out.
    chance: float
    # From 0 to 1: how much it looks like steering, whoever won.
    weight: float
    cancelled: int
    declined_for: int


@dataclass(slots=True)
class _Bet:
    """On one driver, since the contest `first`."""

    first: Draw
    capital: float = 0.0
    # The weights of the contests that the driver won, and of all.
    won: float = 0.0
    played: float = 0.0
    contested: int = 0
    expected: float = 0.0
    offers: int = 0
    cancelled: int = 0
    declined_for: int = 0
    excluded: int = 0
    trip_ids: list[str] = field(default_factory=list)

    def play(self, contest: Contest, wins: bool) -> None:
        # The stake follows the driver's share so far, so that several favourites can be found side by side.
        stake = contest.weight * (self.won + 0.5) / (self.played + 0.75)
        self.capital *= 1 - stake + (stake / contest.chance if wins else 0)
        self.played += contest.weight
        self.contested += 1
        self.expected += contest.chance
        if wins:
            self.won += contest.weight
            self.offers += 1
            self.cancelled += contest.cancelled
            self.declined_for += contest.declined_for
            self.excluded += contest.draw.excluded
            if len(self.trip_ids) < _TRIPS_LISTED:
                self.trip_ids.append(contest.draw.trip_id)

    def evidence(self, last: Draw) -> Favoured:
        """Its `p_value` is not known until the log's end."""
        return Favoured(
            driver_id=last.driver_id,
            product=last.bin.product,
            bin=last.bin.number,
            first_seq=self.first.seq,
            last_seq=last.seq,
            since=self.first.at,
            until=last.at,
            contested=self.contested,
            offers=self.offers,
            expected=round(self.expected, 2),
            cancelled=self.cancelled,
            declined_for=self.declined_for,
            excluded=self.excluded,
            p_value=1.0,
            trip_ids=list(self.trip_ids),
        )


class Wagers:
    def __init__(self, tests: int) -> None:
        """`tests` is how many of these share the false alarms."""
        self._tests = tests
        # It starts at one full contest's, so that a few slight ones name nobody.
        self._put_in = 1.0
        self._bets: defaultdict[Hashable, dict[str, _Bet]] = defaultdict(dict)
        # By driver: their highest capital, of those that were enough at the time.
        self._peaks: dict[str, tuple[float, Favoured]] = {}

    def settle(self, series: Hashable, contest: Contest) -> None:
        """A bet stays within its series, whose contests must come in order."""
        draw = contest.draw
        bets = self._bets[series]
        winner = None if draw.fate is Fate.NEVER_THEIRS else draw.driver_id
        # A driver loses even the contests that they were not in. So nobody is named for what each gets in
        # their turn, such as the place behind drivers who are often excluded.
        for driver_id, bet in list(bets.items()):
            bet.play(contest, wins=driver_id == winner)
            if bet.capital < _GIVEN_UP_BELOW:
                del bets[driver_id]
        opening = contest.weight**2
        self._put_in += opening
        if winner is None:
            return
        if winner not in bets or bets[winner].capital < opening:
            bets[winner] = _Bet(draw)
            bets[winner].play(contest, wins=True)
        bet = bets[winner]
        bet.capital = min(bet.capital + opening, _MOST_CAPITAL)
        is_peak = winner not in self._peaks or bet.capital >= self._peaks[winner][0]
        if is_peak and bet.offers >= _LEAST_OFFERS and self._p_value(bet.capital) <= FALSE_ALARMS:
            self._peaks[winner] = (bet.capital, bet.evidence(draw))

    def favoured(self) -> list[Favoured]:
        return [
            replace(evidence, p_value=float(f"{p_value:.2g}"))
            for capital, evidence in self._peaks.values()
            if (p_value := self._p_value(capital)) <= FALSE_ALARMS
        ]

    def _p_value(self, capital: float) -> float:
        return self._tests * self._put_in / capital
