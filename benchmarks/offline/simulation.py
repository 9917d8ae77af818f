"""Holds the simulator and the mechanism to their targets on the sample queue.

    python -m benchmarks.offline.simulation

It takes about an hour on two cores, and exits with status 1 if a target is missed.
"""

import argparse
import sys
import time
from collections.abc import Iterator
from dataclasses import replace

from benchmarks.offline.simulated_worlds import WORLDS, add_trace_options, check_world, worlds_with_trace
from benchmarks.offline.simulation_checks import Check
from benchmarks.offline.wait_estimates import DRIVERS_PER_MINUTE, check_estimates
from rfifo.config.queue.files import load_one_queue
from rfifo.simulation import CONTENDERS, Contender, Result, Scenario, simulate
from rfifo.simulation.comparison import summary
from rfifo.traffic.day import DAY_MINUTES

DAY_TARGET_SECONDS = 30
LEARNING_TARGET_SECONDS = 300
# Strict FIFO and random dispatch take longer to settle than randomized FIFO does.
LEARNING_ROUNDS, ESTIMATE_ROUNDS = 10, 3
PARTS = ("day", "learning", "estimates", "worlds")


def timed(label: str, scenario: Scenario, contender: Contender, target: int) -> tuple[Result, Check]:
    print(f"{label}: {contender}", file=sys.stderr, flush=True)
    start = time.perf_counter()
    result = simulate(scenario, contender)
    seconds = time.perf_counter() - start
    return result, (f"{label}, {contender}: {seconds:.1f} s (under {target})", seconds < target)


def check_days(scenario: Scenario) -> list[Check]:
    """As a user waits for it: from the server's start, through the warm-up, to the end of the day."""
    return [timed("A day", scenario, contender, DAY_TARGET_SECONDS)[1] for contender in CONTENDERS]


def check_learning(scenario: Scenario) -> list[Check]:
    results, checks = {}, []
    for contender in CONTENDERS:
        results[contender], check = timed("Learning", scenario, contender, LEARNING_TARGET_SECONDS)
        checks.append(check)
    print_comparison(scenario, results)
    scenario = replace(scenario, floors=0.8)
    floored, check = timed("Learning with floors", scenario, "randomized_fifo", LEARNING_TARGET_SECONDS)
    print_comparison(scenario, {"randomized_fifo": floored})

    ours, best = results["randomized_fifo"].outcome, scenario.theory["first_best"].throughput
    served, strict = ours.throughput / best, results["strict_fifo"].outcome.throughput / best
    payoff = ours.mean_payoff / scenario.theory["randomized_fifo"].mean_payoff
    spread = (ours.payoff_variance / results["random"].outcome.payoff_variance) ** 0.5
    wait = floored.mean_match_seconds or float("inf")
    return [
        *checks,
        check,
        (f"Randomized FIFO serves {served:.1%} of first-best trips (at least 97%)", served >= 0.97),
        (f"Its mean payoff is {payoff:.1%} of theory (at least 90%)", payoff >= 0.9),
        (f"Its payoff SD is {spread:.1%} of random dispatch's (at most 50%)", spread <= 0.5),
        (f"Strict FIFO serves {strict:.1%} of first-best trips (under 30%)", strict < 0.3),
        (f"With floors for four drivers in five, riders wait {wait:.1f} s (under 25)", wait < 25),
    ]


def print_comparison(scenario: Scenario, results: summary.Results) -> None:
    print(summary.describe(scenario))
    print("Mechanism", "From", *summary.HEADINGS, sep=" | ")
    for name, source, figures in summary.comparison(scenario, results):
        print(name, source, *figures, sep=" | ")
    print(flush=True)


def checks(options: argparse.Namespace, worlds: dict[str, tuple[str, ...]]) -> Iterator[Check]:
    parts = [options.only] if options.only else PARTS
    scenario = Scenario(load_one_queue(None)[1], DAY_MINUTES, seed=options.seed)
    learning = replace(scenario, drivers="learning", learning_rounds=options.rounds)
    if "day" in parts:
        yield from check_days(scenario)
    if "learning" in parts:
        yield from check_learning(learning)
    if "estimates" in parts:
        for line in DRIVERS_PER_MINUTE:
            yield from check_estimates(replace(learning, learning_rounds=ESTIMATE_ROUNDS), line)
    if "worlds" in parts:
        for name in options.world or worlds:
            yield from check_world(name, worlds[name], options.seed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rounds", type=int, default=LEARNING_ROUNDS, help="for the learning part")
    parser.add_argument("--world", action="append", choices=(*WORLDS, "trace"), help="by default, all")
    add_trace_options(parser)
    options = parser.parse_args()

    missed = False
    for measured, met in checks(options, worlds_with_trace(parser, options)):
        print("met   " if met else "MISSED", measured, flush=True)
        missed |= not met
    sys.exit(missed)


if __name__ == "__main__":
    main()
