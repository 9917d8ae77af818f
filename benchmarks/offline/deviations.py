"""The paper's claim that no driver gains by deviating, on a finite line with live plans.

A few drivers deviate while the rest play the equilibrium. A deviator's gain is their payoff, less the mean of
the others who joined in the same half hour.
"""

import argparse
import math
from collections import defaultdict
from collections.abc import Iterator
from statistics import NormalDist, fmean, stdev

from benchmarks.measuring import check, finish
from rfifo.config.live.queue import LiveQueue
from rfifo.config.queue.files import load_one_queue
from rfifo.simulation import Contender, Scenario, simulate
from rfifo.simulation.drivers.equilibrium import Equilibrium
from rfifo.simulation.drivers.strategy import Driver
from rfifo.simulation.timeline import MINUTE_MS
from rfifo.traffic.decisions import is_worth_taking
from tests.support.samples.paper import EXAMPLES

REJOINS = "rejoins once, after 10 minutes"
# What each kind adds to the least trip that they would take.
DEVIATIONS = {"holds out for 3 more": 3.0, "takes 3 less": -3.0, "takes any trip": -math.inf, REJOINS: 0.0}
_KINDS = dict(enumerate(DEVIATIONS))
# Of each kind.
_ONE_DRIVER_IN = 40
_REJOIN_AFTER_MS = 10 * MINUTE_MS
_COHORT_MS = 30 * MINUTE_MS
# The run goes on, so that the long waits are seen to their end as the short ones are.
_SAMPLED_MINUTES, _FOLLOWED_MINUTES = 600, 300
_Z_95 = NormalDist().inv_cdf(0.975)


def deviation_of(driver_id: str) -> str | None:
    return _KINDS.get(int(driver_id) % _ONE_DRIVER_IN)


class FewDeviate(Equilibrium):
    def __init__(self, scenario: Scenario, contender: Contender) -> None:
        super().__init__(scenario.rules_for(contender), scenario.economy)
        self._cost_per_ms = scenario.config.cost_per_minute / MINUTE_MS
        self.joined_at: dict[str, int] = {}
        self.payoffs: dict[str, float] = {}
        self.yet_to_rejoin: dict[str, Driver] = {}

    def accepts(self, driver: Driver, length: int) -> bool:
        least = self.value(driver.offer_place, length, 0) + DEVIATIONS.get(deviation_of(driver.id), 0.0)
        # To ask for more than the head of the line does could be to wait for ever.
        return is_worth_taking(driver.offer_gain, min(least, self.value(1, length, 0)))

    def stood(self, driver: Driver, place: int, at: int) -> None:
        if driver.id not in self.joined_at:
            self.joined_at[driver.id] = at
            if deviation_of(driver.id) == REJOINS:
                self.yet_to_rejoin[driver.id] = driver

    def matched(self, driver: Driver, at: int) -> None:
        self.payoffs[driver.id] = driver.offer_gain - self._cost_per_ms * (at - self.joined_at[driver.id])
        self.yet_to_rejoin.pop(driver.id, None)


class Rejoiner:
    """Sends those who rejoin to the tail, and notes when the measured time began."""

    def __init__(self, drivers: FewDeviate) -> None:
        self._drivers = drivers
        self.start = math.inf

    async def planned(self, queue: LiveQueue, at: int) -> None:
        self.start = min(self.start, at)
        for driver in list(self._drivers.yet_to_rejoin.values()):
            if at - self._drivers.joined_at[driver.id] >= _REJOIN_AFTER_MS and driver.offer_id is None:
                del self._drivers.yet_to_rejoin[driver.id]
                await queue.commands.rejoin(driver.id)

    def matched(self, driver_id: str, at: int) -> None:
        """The drivers keep their own payoffs."""


def gains(scenario: Scenario, contender: Contender) -> Iterator[tuple[str, float]]:
    drivers = FewDeviate(scenario, contender)
    rejoiner = Rejoiner(drivers)
    simulate(scenario, contender, watcher=rejoiner, strategy=drivers)
    cohorts, unmatched = defaultdict(lambda: defaultdict(list)), 0
    for driver_id, at in drivers.joined_at.items():
        if not 0 <= (since := at - rejoiner.start) < _SAMPLED_MINUTES * MINUTE_MS:
            continue
        if driver_id in drivers.payoffs:
            cohorts[since // _COHORT_MS][deviation_of(driver_id)].append(drivers.payoffs[driver_id])
        else:
            unmatched += 1
    check(f"{unmatched} waits outlasted the run (none)", not unmatched)
    for cohort in cohorts.values():
        usual = fmean(cohort.pop(None))
        yield from ((name, payoff - usual) for name, payoffs in cohort.items() for payoff in payoffs)


def main() -> None:
    queues = {
        "sample": (load_one_queue(None)[1], "randomized_fifo_overlap"),
        "paper": (EXAMPLES[2], "randomized_fifo"),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--queue", action="append", choices=queues, help="by default, both")
    parser.add_argument("--seeds", type=int, default=1)
    options = parser.parse_args()
    for queue in options.queue or queues:
        (config, contender), by_deviation = queues[queue], {name: [] for name in DEVIATIONS}
        for seed in range(options.seeds):
            for name, gain in gains(
                Scenario(config, _SAMPLED_MINUTES + _FOLLOWED_MINUTES, seed=seed), contender
            ):
                by_deviation[name].append(gain)
        for name, seen in by_deviation.items():
            mean, margin = fmean(seen), _Z_95 * stdev(seen) / len(seen) ** 0.5
            check(
                f"{queue}: a driver who {name} gains {mean:+.2f} ± {margin:.2f} "
                f"({len(seen)} drivers; the target is no clear gain)",
                mean <= margin,
            )
    finish()


if __name__ == "__main__":
    main()
