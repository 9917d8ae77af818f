"""Many runs at once, one to a core."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, ProcessPoolExecutor, wait
from dataclasses import replace
from functools import partial
from typing import Any

from rfifo.simulation.contenders import Contender
from rfifo.simulation.results.result import Result, pooled
from rfifo.simulation.run import simulate
from rfifo.simulation.scenario import Scenario
from rfifo.stop_signals import stopping_cleanly

Run = tuple[Scenario, Contender]
# Told the share that is done of each run, or of each contender's runs.
Shares = Callable[[list[float]], None]

_POLL_SECONDS = 0.25
# In a worker, what it shares with its parent.
_shares: Any = None
_stopping: Any = None


def compare(
    scenario: Scenario, contenders: Sequence[Contender], seeds: int = 1, progress: Shares | None = None
) -> dict[Contender, Result]:
    """Runs each contender from the scenario's seed and those after it, and pools its results."""
    scenarios = [replace(scenario, seed=scenario.seed + more) for more in range(seeds)]
    runs = [(seeded, contender) for contender in contenders for seeded in scenarios]
    starts = range(0, len(runs), seeds)

    def by_contender(shares: list[float]) -> None:
        if progress:
            progress([sum(shares[start : start + seeds]) / seeds for start in starts])

    results = dict(simulate_all(runs, by_contender))
    return {
        contender: pooled([results[start + more] for more in range(seeds)])
        for contender, start in zip(contenders, starts, strict=True)
    }


def simulate_all(runs: Sequence[Run], progress: Shares) -> Iterator[tuple[int, Result]]:
    """Yields each run's index and result as it ends."""
    workers = min(len(runs), _cores())
    return _in_workers(runs, progress, workers) if workers > 1 else _in_turn(runs, progress)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _in_turn(runs: Sequence[Run], progress: Shares) -> Iterator[tuple[int, Result]]:
    shares = [0.0] * len(runs)

    def tell(index: int, share: float) -> None:
        shares[index] = share
        progress(shares)

    for index, run in enumerate(runs):
        yield index, simulate(*run, partial(tell, index))


def _in_workers(runs: Sequence[Run], progress: Shares, workers: int) -> Iterator[tuple[int, Result]]:
    # A fork would inherit the planner's pool without its thread.
    context = multiprocessing.get_context("spawn")
    shares, stopping = context.RawArray("d", len(runs)), context.RawValue("b", 0)
    # The pool starts a resource tracker, which inherits the mask and so outlives a closed terminal.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGHUP])
    try:
        pool = ProcessPoolExecutor(workers, context, _start_worker, (shares, stopping))
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    try:
        running = {pool.submit(_work, index, run): index for index, run in enumerate(runs)}
        while running:
            ended, _ = wait(running, _POLL_SECONDS, FIRST_COMPLETED)
            progress(list(shares))
            for future in ended:
                yield running.pop(future), future.result()
    finally:
        stopping.value = 1
        pool.shutdown(cancel_futures=True)


def _start_worker(shares: Any, stopping: Any) -> None:
    global _shares, _stopping
    _shares, _stopping = shares, stopping
    # Ctrl-C is the parent's to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A pool's workers would outlive a parent that is killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(index: int, run: Run) -> Result:
    def tell(share: float) -> None:
        if _stopping.value:
            raise CancelledError
        _shares[index] = share

    try:
        with stopping_cleanly():
            return simulate(*run, tell)
    except KeyboardInterrupt:
        # A closed terminal signals the workers too. The pool would take this for the run's result, and go on.
        os._exit(1)
