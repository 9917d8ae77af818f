"""Runs `rfifo simulate` once for each world, set-up and seed, however many targets need that run."""

import json
import sys
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor, Future
from pathlib import Path
from typing import NamedTuple

import tomli_w

from benchmarks.measuring import note
from benchmarks.offline.simulated_worlds import Cell, simulate
from rfifo.config.queue.keys import QueueConfig

_SHOWN = (
    "throughput",
    "mean_match_seconds",
    "mean_payoff",
    "payoff_sd",
    "yeses_lost_per_trip",
    "queue_length",
    "learned_cost_per_hour",
    "surge_recovery",
)


class World(NamedTuple):
    # With None, a trace brings the queue's figures.
    queue: QueueConfig | None
    flags: tuple[str, ...]


class Setup(NamedTuple):
    name: str
    flags: tuple[str, ...]
    # The configured cost, as a multiple of the world's own, which stays the true one.
    cost_factor: float = 1.0
    python: tuple[str, ...] = (sys.executable,)


class Runs:
    """A result that is already in the folder is read, and not run again."""

    def __init__(self, worlds: Mapping[str, World], seeds: Sequence[int], folder: Path, pool: Executor):
        self._worlds, self._seeds, self._folder, self._pool = worlds, seeds, folder, pool
        self._started: dict[tuple[str, Setup], list[Future[Cell]]] = {}

    def start(self, world: str, setup: Setup) -> None:
        if (world, setup) not in self._started:
            self._started[world, setup] = [
                self._pool.submit(self._run, world, setup, seed) for seed in self._seeds
            ]

    def results(self, world: str, setup: Setup) -> list[Cell]:
        """One for each seed."""
        return [run.result() for run in self._started[world, setup]]

    def _run(self, world: str, setup: Setup, seed: int) -> Cell:
        file = self._folder / f"{world}.{setup.name}.{seed}.json"
        if not (was_kept := file.exists()):
            flags = self._flags(self._worlds[world], setup, file.with_suffix(".toml"))
            (cell,) = simulate(*flags, f"--seed={seed}", python=setup.python).values()
            file.write_text(json.dumps(cell))
        cell = json.loads(file.read_text())
        shown = ", ".join(f"{name} {cell[name]:.4g}" for name in _SHOWN if cell.get(name) is not None)
        note(f"{world}, {setup.name}, seed {seed}{' (kept)' if was_kept else ''}: {shown}")
        return cell

    @staticmethod
    def _flags(world: World, setup: Setup, queue_file: Path) -> list[str]:
        flags, queue = [*world.flags, *setup.flags], world.queue
        if queue is None:
            return flags
        if setup.cost_factor != 1:
            flags.append(f"--true-cost-per-hour={queue.driver_cost_per_hour}")
            queue = queue.changed(driver_cost_per_hour=queue.driver_cost_per_hour * setup.cost_factor)
        keys = queue.model_dump(exclude_defaults=True)
        queue_file.write_text(tomli_w.dumps({"queues": {"ord": keys}}), encoding="utf-8")
        return [str(queue_file), *flags]
