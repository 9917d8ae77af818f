"""Holds the simulator and the mechanism to their targets on the sample queue: python -m benchmarks.simulation

It makes one run at a time, for about 20 minutes in all, and exits with status 1 if a target is missed.
"""

import argparse
import sys
import time
from dataclasses import replace

from rfifo.config.queue_file import load_one_queue
from rfifo.replay.simulation import CONTENDERS, Contender, Result, Scenario, simulate, summary

DAY_MINUTES = 1440
DAY_TARGET_SECONDS = 30
LEARNING_TARGET_SECONDS = 300

# What was measured against which target, and whether it was met.
Check = tuple[str, bool]


def timed(label: str, scenario: Scenario, contender: Contender, target: int) -> tuple[Result, Check]:
    print(f"{label}: {contender}", file=sys.stderr, flush=True)
    start = time.perf_counter()
    result = simulate(scenario, contender)
    seconds = time.perf_counter() - start
    return result, (f"{label}, {contender}: {seconds:.1f} s (under {target})", seconds < target)


def check_days(scenario: Scenario) -> list[Check]:
    return [timed_day(scenario, contender) for contender in CONTENDERS]


def timed_day(scenario: Scenario, contender: Contender) -> Check:
    """A run fills the line before its measured day. Progress is told of each minute, and of the end."""
    print(f"A day: {contender}", file=sys.stderr, flush=True)
    start, ticks = time.perf_counter(), []
    simulate(scenario, contender, lambda _: ticks.append(time.perf_counter()))
    day, whole = ticks[-1] - ticks[-1 - DAY_MINUTES], ticks[-1] - start
    warm_up = f"{whole:.1f} s with its warm-up of {len(ticks) - 1 - DAY_MINUTES} minutes"
    return (
        f"A day, {contender}: {day:.1f} s (under {DAY_TARGET_SECONDS}); {warm_up}",
        day < DAY_TARGET_SECONDS,
    )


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("day", "learning"))
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()

    scenario = Scenario(load_one_queue(None)[1], DAY_MINUTES, seed=options.seed)
    checks = []
    if options.only != "learning":
        checks += check_days(scenario)
    if options.only != "day":
        checks += check_learning(replace(scenario, drivers="learning"))
    for measured, met in checks:
        print("met   " if met else "MISSED", measured)
    sys.exit(0 if all(met for _, met in checks) else 1)


if __name__ == "__main__":
    main()
