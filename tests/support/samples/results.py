"""A simulation's results with the figures that a test wants, and no simulation."""

import numpy as np

from rfifo.dispatch.mechanism.equilibrium import Outcome
from rfifo.simulation import Result

MINUTES = 480


def result(trips=2.0, pay=20.0, spread=2.0, wait=15.0, **fields):
    matched = round(trips * MINUTES)
    outcome = Outcome(trips, trips * pay, 40.0, pay, spread**2, 20.0, 1.0, 60.0)
    payoffs = np.resize([pay - spread, pay + spread], matched)
    by_place = np.full(40, matched / 40)
    return Result(outcome, 3 * MINUTES, payoffs, np.full(matched, wait), by_place, by_place, **fields)
