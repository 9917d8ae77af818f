"""Holds overlap to its targets against the penalty queue, by running `rfifo simulate` in several worlds."""

import argparse
import json
import subprocess
import sys
from collections.abc import Iterator, Sequence
from typing import Any

from benchmarks.offline.simulation_checks import Check

_STEADY = ("--rounds", "3", "--minutes", "600")
WORLDS = {
    "steady": _STEADY,
    "untidy": (*_STEADY, "--taste", "3", "--ignore", "0.3", "--rider-patience", "300"),
    "day": ("--rounds", "6", "--day"),
}
_OVERLAP = "randomized_fifo_overlap"
_PLAIN = {"Penalty": "strict_fifo_penalty", "One at a time": "randomized_fifo", "Overlap": _OVERLAP}
_TUNED = "Overlap, margin 1, 80% automatic floors"
_SHOWN = (
    "throughput",
    "mean_match_seconds",
    "p90_match_seconds",
    "mean_payoff",
    "payoff_sd",
    "payoff_sd_within_hour",
    "offers_shown_per_trip",
    "yeses_lost_per_trip",
    "queue_length",
)

Cell = dict[str, Any]


def add_trace_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--trace", help="trip records, for one more world")
    parser.add_argument("--pickup", help="the airport's zone in the trace")


def worlds_with_trace(
    parser: argparse.ArgumentParser, options: argparse.Namespace
) -> dict[str, tuple[str, ...]]:
    """Each world's flags."""
    if not options.trace:
        if "trace" in (options.world or ()):
            parser.error("--world trace needs --trace FILE")
        return dict(WORLDS)
    pickup = ("--pickup", options.pickup) if options.pickup else ()
    return WORLDS | {"trace": ("--rounds", "12", "--trace", options.trace, *pickup)}


def check_world(name: str, flags: Sequence[str], seed: int) -> Iterator[Check]:
    flags = (*flags, "--seed", str(seed), "--seeds=3")
    plain = simulate(*flags, *(f"--mechanism={contender}" for contender in _PLAIN.values()))
    tuned = simulate(*flags, f"--mechanism={_OVERLAP}", "--overlap-margin=1", "--auto-floors=0.8")[_OVERLAP]
    cells = {label: plain[contender] for label, contender in _PLAIN.items()} | {_TUNED: tuned}
    print(name, *_SHOWN, sep=" | ")
    for label, cell in cells.items():
        print(label, *(_with_range(cell, figure) for figure in _SHOWN), sep=" | ", flush=True)

    penalty = cells["Penalty"]
    if name == "steady":
        later, served, spread = _against(cells["Overlap"], penalty)
        yield f"steady, overlap: riders wait {later:+.1f} s against the penalty (at most +1.5)", later <= 1.5
        yield f"steady, overlap: {served:.1%} of its trips (at least 99%)", served >= 0.99
        yield f"steady, overlap: a payoff SD of {spread:.2f} (at most 2.4)", spread <= 2.4
    if name in WORLDS:
        (later, served, spread), theirs = _against(tuned, penalty), _spread(penalty)
        yield f"{name}, with floors: riders wait {later:+.1f} s against the penalty (under 0)", later < 0
        yield f"{name}, with floors: {served:.1%} of its trips (at least 98%)", served >= 0.98
        yield f"{name}, with floors: a payoff SD of {spread:.2f} (under its {theirs:.2f})", spread < theirs


def simulate(*flags: str, python: Sequence[str] = (sys.executable,)) -> dict[str, Cell]:
    command = [*python, "-m", "rfifo", "simulate", "--drivers=learning", "--json", *flags]
    cells: dict[str, Cell] = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return cells


def _against(cell: Cell, penalty: Cell) -> tuple[float, float, float]:
    later = cell["mean_match_seconds"] - penalty["mean_match_seconds"]
    return later, cell["throughput"] / penalty["throughput"], _spread(cell)


def _spread(cell: Cell) -> float:
    return float(cell["payoff_sd_within_hour"] or cell["payoff_sd"])


def _with_range(cell: Cell, figure: str) -> str:
    if cell[figure] is None:
        return "-"
    lowest, highest = cell["ranges"][figure]
    return f"{cell[figure]:.2f} ({lowest:.2f} to {highest:.2f})"
