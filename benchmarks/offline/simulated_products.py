"""Holds overlap to its targets against the penalty queue, at O'Hare with a second product.

python -m benchmarks.offline.simulated_products, or with --write FILE for its queue file alone.
"""

import argparse
from pathlib import Path

from benchmarks.measuring import check, finish, note
from rfifo.config.queue.files import load_one_queue
from rfifo.config.queue.keys import QueueConfig
from rfifo.simulation import CONTENDERS, Result, Scenario
from rfifo.simulation.parallel import compare
from rfifo.trace.trips.writing import as_toml

PRODUCT = "xl"
SHARE_OF_DRIVERS, SHARE_OF_TRIPS, TIMES_EARNINGS = 0.25, 0.1, 1.5
ROUNDS, MINUTES = 4, 600


def two_products() -> QueueConfig:
    sample = load_one_queue(None)[1]

    def destinations(share: float, times: float) -> list[dict[str, object]]:
        return [
            entry.model_dump()
            | {"trips_per_minute": entry.trips_per_minute * share, "earnings": entry.earnings * times}
            for entry in sample.destinations
        ]

    product = {
        "drivers_per_minute": SHARE_OF_DRIVERS * (sample.drivers_per_minute or 0),
        "destinations": destinations(SHARE_OF_TRIPS, TIMES_EARNINGS),
    }
    return sample.changed(destinations=destinations(1 - SHARE_OF_TRIPS, 1), products={PRODUCT: product})


def show(label: str, result: Result) -> None:
    for seed, run in enumerate(result.runs or [result]):
        for name, figures in run.products.items():
            both = figures | run.driver_kinds[name]
            shown = ", ".join(f"{key} {value:.5g}" for key, value in both.items() if value is not None)
            note(f"{label}, run {seed + 1}, {name}: {shown}")


def judge(ours: Result, penalty: Result) -> None:
    served = ours.outcome.throughput / penalty.outcome.throughput
    check(f"{served:.1%} of the penalty queue's trips (at least 98%)", served >= 0.98)
    own, theirs = (result.products[PRODUCT]["throughput"] or 0 for result in (ours, penalty))
    check(f"{own / theirs:.1%} of its {PRODUCT} trips (at least 90%)", own / theirs >= 0.9)
    for kind in ours.driver_kinds:
        own, theirs = (result.driver_kinds[kind]["payoff_sd"] or 0 for result in (ours, penalty))
        check(f"{kind} drivers have a payoff SD of {own:.2f} (under its {theirs:.2f})", 0 < own < theirs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", type=Path, metavar="FILE")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    options = parser.parse_args()
    if options.write:
        options.write.write_text(as_toml("ord", two_products()), encoding="utf-8")
        return
    scenario = Scenario(
        two_products(), MINUTES, "learning", seed=options.seed, learning_rounds=options.rounds
    )
    results = compare(scenario, ("randomized_fifo_overlap", "strict_fifo_penalty"), options.seeds)
    for contender, result in results.items():
        show(CONTENDERS[contender], result)
    judge(*results.values())
    finish()


if __name__ == "__main__":
    main()
