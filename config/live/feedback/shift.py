"""Notices when fares shift, as at either end of a surge, and starts the estimate of their mix again.

Page's cumulative sum, on each trip's rank among recent trips, raises the alarm. Ranks are the same in any
currency, and a wild fare is only one more high one. A tour group raises it too, so the trips that follow must
bear it out twice before the old mix goes.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import accumulate
from operator import itemgetter
from typing import Self

# Ranks run from −½ to ½.
_DRIFT = 0.15
_ALARM = 3.0
_TRIALS = 2
_TRIAL_TRIPS = 12
_TRIAL_HALF_LIVES = 0.05
_TRIAL_MEAN_RANK = 0.2
# A rank among fewer trips says little.
_FEWEST_TO_RANK_AMONG = 20

Levels = Mapping[int, int]
# (level, count)
Mix = list[tuple[int, float]]


@dataclass(frozen=True)
class Trial:
    """The trips since an alarm."""

    # 1 if fares seem to have risen, and −1 if to have fallen.
    direction: int
    # (level, count)
    levels: list[tuple[int, int]] = field(default_factory=list)
    passed: int = 0
    # Of the trial under way.
    trips: int = 0
    ranks: float = 0.0
    half_lives: float = 0.0

    @property
    def is_borne_out(self) -> bool:
        return self.passed >= _TRIALS

    def after(self, levels: Levels, ranks: float, half_lives: float) -> Self | None:
        """None if the alarm was false."""
        trial = replace(
            self,
            levels=sorted((Counter(dict(self.levels)) + Counter(levels)).items()),
            trips=self.trips + sum(levels.values()),
            ranks=self.ranks + ranks,
            half_lives=self.half_lives + half_lives,
        )
        if trial.trips < _TRIAL_TRIPS or trial.half_lives < _TRIAL_HALF_LIVES * (1 - 1e-9):
            return trial
        if trial.direction * trial.ranks / trial.trips < _TRIAL_MEAN_RANK:
            return None
        return type(self)(trial.direction, trial.levels, trial.passed + 1)


@dataclass(frozen=True)
class ShiftWatch:
    rise: float = 0.0
    fall: float = 0.0
    trial: Trial | None = None

    def after(self, levels: Levels, known: Mix, half_lives: float) -> Self:
        """`known` is from before these trips."""
        if not (levels or self.trial):
            return self
        if sum(count for _, count in known) < _FEWEST_TO_RANK_AMONG:
            return type(self)()
        ranks = _sum_of_ranks(levels, known)
        if self.trial:
            return type(self)(trial=self.trial.after(levels, ranks, half_lives))
        drift = _DRIFT * sum(levels.values())
        rise, fall = max(0.0, self.rise + ranks - drift), max(0.0, self.fall - ranks - drift)
        if max(rise, fall) >= _ALARM:
            return type(self)(trial=Trial(1 if rise > fall else -1))
        return type(self)(rise, fall)


def _sum_of_ranks(levels: Levels, known: Mix) -> float:
    """A trip ranks in the middle of those at its own level."""
    mix = sorted(known, key=itemgetter(0))
    order, below = [level for level, _ in mix], [0.0, *accumulate(count for _, count in mix)]
    return sum(
        count * ((below[bisect_left(order, level)] + below[bisect_right(order, level)]) / below[-1] - 1) / 2
        for level, count in levels.items()
    )
