"""Holds the recommended set-up to its targets, with drivers who learn: after a surge, with a wrong cost, with
the right one, and against the last published version.

    python -m benchmarks.offline.self_checking --trace FILE --pickup 76

A target is judged by the mean of the seeds. Nothing may be tuned on the default ones: try changes with
--seeds 0 1 2. A steady run takes up to two minutes of a core, and all parts together have 63 runs.
"""

import argparse
import os
import tempfile
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.measuring import check, finish
from benchmarks.offline.simulated_products import MINUTES, ROUNDS, two_products
from benchmarks.offline.simulated_runs import Runs, Setup, World
from benchmarks.offline.simulated_worlds import WORLDS, Cell, add_trace_options, worlds_with_trace
from rfifo.config.queue.files import load_one_queue
from tests.compatibility.release.releases import LATEST
from tests.compatibility.upgrade.versions import installed

PARTS = ("surge", "wrong-cost", "right-cost", "last-version")
SEEDS = (100, 101, 102)
SAMPLE = load_one_queue(None)[1]
_OVERLAP = ("--mechanism=randomized_fifo_overlap",)
# It has no bins and no automatic floors, so one run stands against every configured cost.
PENALTY = Setup("penalty", ("--mechanism=strict_fifo_penalty",))
RECOMMENDED = Setup("recommended", (*_OVERLAP, "--auto-margin", "--learn-cost"))
SURGES = [Setup(f"surge-{x}", (*RECOMMENDED.flags, "--auto-floors=1", f"--surge={x}")) for x in (2, 5)]
WRONG_COSTS = [
    Setup(name, (*RECOMMENDED.flags, "--auto-floors=0.8"), factor)
    for name, factor in (("half-cost", 0.5), ("double-cost", 2.0))
]
# With a wrong cost, by world: as a share of the penalty's.
MOST_PAYOFF_SD = {"steady": 0.6, "untidy": 0.8}
WORLDS_TO_WAIT_LESS_IN = ("untidy", "products")


class Target(NamedTuple):
    world: str
    setups: tuple[Setup, ...]
    # Is given each set-up's results.
    judge: Callable[..., None]


def judge_surge(label: str, ours: list[Cell]) -> None:
    share = _mean(ours, "surge_recovery")
    figure = (
        f"{share:.1%} of the usual trips ({_range(ours, 'surge_recovery', '.1%')}) in the next 45 minutes"
    )
    check(f"{label}: {figure} (at least 85%)", share >= 0.85)


def judge_wrong_cost(world: str, name: str, ours: list[Cell], penalty: list[Cell]) -> None:
    label = f"{world}, {name}"
    later, waits = _waits(ours, penalty)
    check(f"{label}: {waits} (no longer)", later <= 0)
    own, theirs, most = _mean(ours, "payoff_sd"), _mean(penalty, "payoff_sd"), MOST_PAYOFF_SD[world]
    figure = f"a payoff SD of {own:.2f}, or {own / theirs:.2f} of the penalty's {theirs:.2f}"
    check(f"{label}: {figure} (at most {most})", own / theirs <= most)
    if world == "steady":
        learned, true = _mean(ours, "learned_cost_per_hour"), SAMPLE.driver_cost_per_hour
        figure = f"a learned cost of {learned:.1f} ({_range(ours, 'learned_cost_per_hour', '.1f')})"
        check(f"{label}: {figure} (within 35% of {true:g})", abs(learned / true - 1) <= 0.35)


def judge_right_cost(world: str, ours: list[Cell], penalty: list[Cell]) -> None:
    for product in ours[0].get("products") or [None]:
        label = f"{world}, right cost" + (f", {product}" if product else "")
        own, theirs = (
            [cell["products"][product] if product else cell for cell in x] for x in (ours, penalty)
        )
        later, waits = _waits(own, theirs)
        if world in WORLDS_TO_WAIT_LESS_IN:
            check(f"{label}: {waits} (less)", later < 0)
        else:
            check(f"{label}: {waits} (at most 0.5 s longer)", later <= 0.5)
    lost = _mean(ours, "yeses_lost_per_trip")
    check(f"{world}, right cost: {lost:.2f} lost yeses a trip (at most 0.6)", lost <= 0.6)


def judge_trips(world: str, ours: list[Cell], before: list[Cell]) -> None:
    served, least = _mean(ours, "throughput"), min(cell["throughput"] for cell in before)
    theirs = f"{_mean(before, 'throughput'):.3f} ({_range(before, 'throughput', '.3f')})"
    figure = f"{served:.3f} trips a minute, against {theirs} with overlap on {LATEST}"
    check(f"{world}: {figure} (at least its lowest)", served >= least)


def _waits(ours: list[Cell], penalty: list[Cell]) -> tuple[float, str]:
    own, theirs = (_mean(cells, "mean_match_seconds") for cells in (ours, penalty))
    return own - theirs, f"riders wait {own:.2f} s, against the penalty's {theirs:.2f}"


def _mean(cells: list[Cell], name: str) -> float:
    return fmean(_values(cells, name))


def _range(cells: list[Cell], name: str, form: str) -> str:
    return f"{min(_values(cells, name)):{form}} to {max(_values(cells, name)):{form}}"


def _values(cells: list[Cell], name: str) -> list[float]:
    """A seed that has no such figure misses the target."""
    return [float("nan") if cell[name] is None else cell[name] for cell in cells]


def targets(part: str, worlds: Iterable[str]) -> Iterator[Target]:
    for world in worlds:
        if part == "surge" and world == "steady":
            for setup in SURGES:
                yield Target(world, (setup,), partial(judge_surge, f"{world}, {setup.name}"))
        elif part == "wrong-cost" and world in MOST_PAYOFF_SD:
            for setup in WRONG_COSTS:
                yield Target(world, (setup, PENALTY), partial(judge_wrong_cost, world, setup.name))
        elif part == "right-cost":
            yield Target(world, (RECOMMENDED, PENALTY), partial(judge_right_cost, world))
        elif part == "last-version":
            before = Setup(str(LATEST), _OVERLAP, python=installed(LATEST, "replay").python)
            yield Target(world, (RECOMMENDED, before), partial(judge_trips, world))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", action="append", choices=PARTS, help="by default, all")
    parser.add_argument("--world", action="append", choices=(*WORLDS, "products", "trace"), help="likewise")
    parser.add_argument("--seeds", type=int, nargs="+", default=SEEDS, metavar="SEED")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="runs at once")
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="shares runs with later calls; empty it after a change"
    )
    add_trace_options(parser)
    options = parser.parse_args()
    worlds = {
        name: World(None if name == "trace" else SAMPLE, flags)
        for name, flags in worlds_with_trace(parser, options).items()
    }
    worlds["products"] = World(two_products(), (f"--rounds={ROUNDS}", f"--minutes={MINUTES}"))
    chosen = [target for part in options.only or PARTS for target in targets(part, options.world or worlds)]
    if not chosen:
        parser.error("those parts have no target in those worlds")

    with tempfile.TemporaryDirectory(prefix="rfifo-benchmark-") as temporary:
        folder = options.keep or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        pool = ThreadPoolExecutor(options.jobs)
        try:
            _judge_all(chosen, Runs(worlds, options.seeds, folder, pool))
        finally:
            pool.shutdown(cancel_futures=True)
    finish()


def _judge_all(chosen: list[Target], runs: Runs) -> None:
    for world, setups, _ in chosen:
        for setup in setups:
            runs.start(world, setup)
    for world, setups, judge in chosen:
        judge(*(runs.results(world, setup) for setup in setups))


if __name__ == "__main__":
    main()
