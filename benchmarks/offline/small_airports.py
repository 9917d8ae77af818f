"""From what size of airport overlap makes pay clearly more even than the penalty does.

The sample queue is scaled to each size, with the same fares and 10 drivers for every 12 trips.
"""

import argparse
from statistics import fmean

from benchmarks.measuring import check, finish, note
from rfifo.config.queue.files import load_one_queue
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.mechanism.limits import FAIR_FROM_TRIPS_PER_MINUTE
from rfifo.simulation import Scenario, simulate
from rfifo.simulation.contenders import OVERLAP, PENALTY
from rfifo.traffic.kinds import with_driver_rate

SIZES = (0.5, 1.0, 2.0)
# The gain counts as real where the SD of pay is at most this share of the penalty's, in every seed.
REAL_GAIN = 0.7
_ROUNDS = 3
# Plans would otherwise take most of a run's time, with hardly a trip between two of them.
_REPLAN_SECONDS = 300.0
_MEASURED_DRIVERS, _LEAST_MINUTES = 1000, 600


def scaled(config: QueueConfig, trips_per_minute: float) -> QueueConfig:
    factor = trips_per_minute / sum(entry.trips_per_minute for entry in config.destinations)
    destinations = [
        entry.model_copy(update={"trips_per_minute": entry.trips_per_minute * factor})
        for entry in config.destinations
    ]
    return with_driver_rate(config.changed(destinations=destinations), config.drivers_per_minute * factor)


def measure(size: float, seeds: range, rounds: int) -> None:
    config = scaled(load_one_queue(None)[1], size).changed(replan_seconds=_REPLAN_SECONDS)
    minutes = max(_LEAST_MINUTES, _MEASURED_DRIVERS / config.drivers_per_minute)
    ours, theirs = [], []
    for seed in seeds:
        scenario = Scenario(config, minutes, "learning", seed=seed, learning_rounds=rounds)
        for setup, spreads in ((OVERLAP, ours), (PENALTY, theirs)):
            got = simulate(scenario, setup.name).figures()
            spreads.append(got["payoff_sd"])
            note(
                f"{size:g} trips a minute, seed {seed}, {setup.name}: SD {got['payoff_sd']:.2f}, payoff "
                f"{got['mean_payoff']:.1f}, {got['throughput']:.2f} served, {got['queue_length']:.0f} in line"
            )
    ratios = [own / other for own, other in zip(ours, theirs, strict=True)]
    figure = (
        f"{size:g} trips a minute: an SD of {fmean(ours):.1f} against the penalty's {fmean(theirs):.1f}, or "
        f"{min(ratios):.2f} to {max(ratios):.2f} of it; theory has "
        f"{scenario.theory[OVERLAP.name].payoff_variance ** 0.5:.1f}"
    )
    if size < FAIR_FROM_TRIPS_PER_MINUTE:
        note(figure)
    else:
        check(f"{figure} (at most {REAL_GAIN} of it)", max(ratios) <= REAL_GAIN)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=float, action="append", help="trips a minute; by default, several")
    parser.add_argument("--seed", type=int, default=0, help="the first")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--rounds", type=int, default=_ROUNDS)
    options = parser.parse_args()
    for size in options.size or SIZES:
        measure(size, range(options.seed, options.seed + options.seeds), options.rounds)
    finish()


if __name__ == "__main__":
    main()
