"""Learns what drivers' time is worth, from their answers.

A driver at place q should take a trip worth w once their cost is at least Σ μᵢ max(0, wᵢ − w) / q. So a yes
bounds the cost from below, and a no from above. Scripts count each answer by the *rung* of that quotient: its
logarithm, in steps from the configured cost.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Self

import numpy as np

from rfifo.dispatch.mechanism.economy import Economy
from rfifo.dispatch.store.stored.tally import RUNGS_IN_A_DOUBLING, TOP_RUNG

# Both are in half-lives of the estimates. By default answers halve in four hours, and the cost moves 1% of
# the way each minute.
_MEMORY = 8
_PACE = 0.3
# More than one driver can have given: see plan/feedback.lua.
_ENOUGH_ANSWERS = 100
# Beyond this many missed offers for each no, the noes are too few to stand for them.
_MOST_MISSED_FOR_A_NO = 9
_FADED = 1e-3
_MOST_KNOTS = 24
_EVEN_STEPS = np.linspace(0, 1, _MOST_KNOTS)


@dataclass(frozen=True)
class LearnedCost:
    # (rung, yeses, noes)
    answers: list[tuple[int, float, float]] = field(default_factory=list)
    # Where the cost stands. None until there have been enough answers.
    rung: float | None = None
    missed: float = 0.0

    def per_hour(self, configured: float) -> float | None:
        if self.rung is None:
            return None
        return float(f"{configured * 2 ** (self.rung / RUNGS_IN_A_DOUBLING):.4g}")

    def after(
        self, new_answers: Mapping[tuple[int, bool], int], half_lives: float, new_missed: int = 0
    ) -> Self:
        """`new_answers` are by rung and whether they were a yes."""
        kept = 0.5 ** (half_lives / _MEMORY)
        counts = defaultdict(
            lambda: [0.0, 0.0], {rung: [yeses * kept, noes * kept] for rung, yeses, noes in self.answers}
        )
        for (rung, is_yes), count in new_answers.items():
            counts[rung][not is_yes] += count
        answers = [(rung, yes, no) for rung, (yes, no) in sorted(counts.items()) if yes + no > _FADED]
        missed = round(self.missed * kept + new_missed, 6)
        # Drivers who let an offer run out in place of declining it leave only their yeses, which would lift
        # the cost to the top. A miss may be an empty car, so it is no answer, but the noes stand for it.
        missed_for_a_no = missed / (1 + sum(noes for *_, noes in answers))
        are_few = sum(yeses + noes for _, yeses, noes in answers) < _ENOUGH_ANSWERS
        if are_few or missed_for_a_no > _MOST_MISSED_FOR_A_NO:
            return type(self)(answers, self.rung, missed)
        last = self.rung or 0.0
        best = _best_rung({rung: yeses - noes * (1 + missed_for_a_no) for rung, yeses, noes in answers}, last)
        return type(self)(answers, last - (best - last) * math.expm1(-_PACE * half_lives), missed)


def _best_rung(yeses_less_noes: Mapping[int, float], near: float) -> float:
    """The cost that explains the most answers. Of several, the nearest to where it stands.

    Counting, and not averaging, is what keeps stray answers from moving it.
    """
    rungs = range(-TOP_RUNG - 1, TOP_RUNG + 2)
    # Rung r holds the quotients from r to r + 1. A cost above them explains their yeses, and not their noes.
    gains = (yeses_less_noes.get(rung - 1, 0) for rung in rungs)
    explained = dict(zip(rungs, accumulate(gains), strict=True))
    best = max(explained.values())
    nearest = min((rung for rung in rungs if explained[rung] > best - 1), key=lambda rung: abs(rung - near))
    return float(max(-TOP_RUNG, min(nearest, TOP_RUNG)))


def place_curve(economy: Economy, configured_per_minute: float) -> list[tuple[float, float, float]]:
    """n(w) at the configured cost, in a few straight pieces, as scripts read direct FIFO's thresholds."""
    worths = economy.worths
    places = economy.thresholds * (economy.driver_cost / configured_per_minute)
    if len(worths) > _MOST_KNOTS:
        # The quotient matters on a log scale, so the knots are spread on one.
        marks = (1 + places[-1]) ** _EVEN_STEPS - 1
        knots = np.unique(places.searchsorted(marks).clip(max=len(places) - 1))
        worths, places = worths[knots], places[knots]
    slopes = np.append(np.diff(places) / -np.diff(worths), economy.trip_rate / configured_per_minute)
    return list(zip(worths.tolist(), places.round(3).tolist(), slopes.round(6).tolist(), strict=True))
