"""How two contenders differ in one measure, and whether the runs are enough to tell."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean

from rfifo.simulation.results.result import Figures, Result


@dataclass(frozen=True)
class Measure:
    read: Callable[[Figures], float | None]
    form: str
    clause: str
    """With a gap for one of `words`."""
    words: tuple[str, str, str]
    """For lower, alike and higher."""
    more_is_better: bool
    alike_within: float = 0.05
    """A share of the larger figure."""

    def by_seed(self, result: Result) -> list[float]:
        figures = (self.read(run.figures()) for run in result.runs or [result])
        return [figure for figure in figures if figure is not None]


def _spread(figures: Figures) -> float:
    """No mechanism evens out good and bad hours, so where traffic has hours they are left out."""
    within_hour = figures["payoff_sd_within_hour"]
    return (figures["payoff_sd"] or 0.0) if within_hour is None else within_hour


_AMOUNTS = ("less", "about as much", "more")
TRIPS = Measure(
    lambda figures: figures["throughput"],
    "{:,.2f}",
    "it serves {} trips a minute",
    ("fewer", "about as many", "more"),
    more_is_better=True,
    alike_within=0.02,
)
RIDERS_WAIT = Measure(
    lambda figures: figures["mean_match_seconds"],
    "{:,.1f} s",
    "riders wait {} for a match",
    ("less", "about as long", "longer"),
    more_is_better=False,
)
PAY = Measure(
    lambda figures: figures["mean_payoff"],
    "{:z,.1f}",
    "drivers make {} after the cost of waiting",
    _AMOUNTS,
    more_is_better=True,
)
SPREAD = Measure(
    _spread,
    "{:,.1f}",
    "the spread of drivers' pay is {}",
    ("smaller", "about the same", "larger"),
    more_is_better=False,
)
UNLUCKY_PAY = Measure(
    lambda figures: (figures["mean_payoff"] or 0.0) - _spread(figures),
    "{:z,.1f}",
    "an unlucky driver makes {}",
    _AMOUNTS,
    more_is_better=True,
    alike_within=0.1,
)
MEASURES = (TRIPS, RIDERS_WAIT, PAY, SPREAD, UNLUCKY_PAY)


@dataclass(frozen=True)
class Difference:
    clause: str
    clearly_better: bool = False
    clearly_worse: bool = False


def difference(measure: Measure, ours: Result, theirs: Result) -> Difference | None:
    """None if either had nobody to count."""
    our_seeds, their_seeds = measure.by_seed(ours), measure.by_seed(theirs)
    if not our_seeds or not their_seeds:
        return None
    one, other = fmean(our_seeds), fmean(their_seeds)
    shown = measure.form.format(one), measure.form.format(other)
    figures = " against ".join(shown)
    lower, alike, higher = measure.words
    if shown[0] == shown[1] or math.isclose(one, other, rel_tol=measure.alike_within):
        return Difference(f"{measure.clause.format(alike)} ({figures})")
    clause = measure.clause.format(lower if one < other else higher)
    if min(our_seeds) <= max(their_seeds) and min(their_seeds) <= max(our_seeds):
        return Difference(f"{clause} ({figures}, but the seeds' ranges overlap)")
    if measure is TRIPS and _counts_are_close(len(ours.match_seconds), len(theirs.match_seconds)):
        return Difference(f"{clause} ({figures}, but with so few trips that may be chance)")
    better = (one > other) == measure.more_is_better
    return Difference(f"{clause} ({figures})", clearly_better=better, clearly_worse=not better)


def _counts_are_close(one: int, other: int) -> bool:
    """A count of random arrivals varies by its square root."""
    return abs(one - other) <= math.sqrt(max(one, other))
