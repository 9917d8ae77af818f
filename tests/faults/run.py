"""One topology's fault run. The seed fixes the faults and each client's draws, but not their timing."""

import gc
import itertools
import os
import signal
import sys
import time
import traceback
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import dataclass
from random import Random

from tests.faults.deployment import TOPOLOGIES, deployment
from tests.faults.report import Report
from tests.faults.saboteur import FAULTS, UNSAFE_FAULTS, UPGRADE, Saboteur
from tests.faults.traffic import Traffic

# A file of this name in a run's parent folder ends the run as its time limit would.
STOP_FILE = "stop"
# The clients' longest rest between actions: while the run is short of calls, and while it is ahead.
_HURRIED_SECONDS, _EASY_SECONDS = 0.02, 0.2


@dataclass(frozen=True)
class Plan:
    topology: str
    # Acknowledged calls. The faults are spread evenly among them.
    calls: int
    faults: int
    seed: int = 1
    # All that the topology has, if none is named.
    kinds: tuple[str, ...] = ()
    wait_for_replicas: int = 1
    # The commands that serve the old versions, which upgrades take in turn. Without any there are none.
    old_versions: tuple[tuple[str, ...], ...] = ()
    # After this long no more faults are made, and the run is checked as far as it got.
    limit_seconds: float = 180
    # How long trips may take to end, once the clients have stopped.
    drain_seconds: float = 20

    def rounds(self):
        """Lists of faults. The unsafe ones have rounds of their own, so that they excuse no other's loss."""
        every = (*FAULTS, *TOPOLOGIES[self.topology].own_faults, UPGRADE, *UNSAFE_FAULTS)
        kinds = [
            kind for kind in every if kind in (self.kinds or every) and (self.old_versions or kind != UPGRADE)
        ]
        safe = [kind for kind in kinds if not self.excuses(kind)]
        unsafe = [kind for kind in kinds if self.excuses(kind)]
        random, left = Random(f"{self.seed}/{self.topology}"), self.faults if kinds else 0
        for group in itertools.cycle([safe, unsafe, safe]):
            if not left:
                return
            if faults := random.sample(group, len(group))[:left]:
                left -= len(faults)
                yield faults

    def excuses(self, fault):
        return fault in UNSAFE_FAULTS and self.wait_for_replicas < 2


def fault_runs(folder, plans):
    """Runs them all at once, each in a process of its own, and yields each report when it is ready."""
    # A process ends with its run, since a signal to the parent's group does not reach it.
    with ProcessPoolExecutor(len(plans), max_tasks_per_child=1) as pool:
        runs = [pool.submit(_run_in_own_process, folder / plan.topology, plan) for plan in plans]
        yield from (run.result() for run in as_completed(runs))


def _run_in_own_process(folder, plan):
    # Linux shares the CPU out by session, and each server has one. The proxies need as large a share.
    os.setsid()
    # Only an orderly exit stops those servers.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # The network's thread must not wait long for one that is checking a log.
    sys.setswitchinterval(0.0005)
    # Nor for the collector, which runs only between rounds, when there is little to look through.
    gc.disable()
    gc.freeze()
    return fault_run(folder, plan)


def fault_run(folder, plan, **settings):
    run = _Run(folder, plan)
    try:
        with deployment(
            folder, plan.topology, wait_for_replicas=plan.wait_for_replicas, **settings
        ) as running:
            try:
                run.make_rounds(running)
            finally:
                run.report.stall_seconds = running.network.longest_stall_seconds
    except Exception:
        # What the earlier rounds found is still worth reporting.
        run.report.problems["stuck"].append(f"the run broke off at {run.step}:\n{traceback.format_exc()}")
    run.report.seconds = time.monotonic() - run.began
    return run.report


class _Run:
    def __init__(self, folder, plan):
        self.report = Report(plan)
        self.began = time.monotonic()
        self.step = "its start"
        self._plan, self._stop_file = plan, folder.parent / STOP_FILE

    def make_rounds(self, running):
        saboteur = Saboteur(running, Random(self._plan.seed), self._plan)
        for number, faults in enumerate(self._plan.rounds(), 1):
            if self._is_out_of_time():
                return
            traffic = Traffic(running, number, self._plan.seed)
            with traffic.running():
                running.await_changes(count=100)
                for fault in itertools.takewhile(lambda _: not self._is_out_of_time(), faults):
                    self._announce(f"fault {self.report.faults.total() + 1}, {fault}", running)
                    self.report.add_fault(fault, *saboteur.strike(fault))
                    self._await_share_of_calls(running.http)
            self._announce(f"the check of round {number}", running)
            problems, seen = traffic.check(self._plan.drain_seconds)
            self.report.add_round(traffic.ledgers.values(), problems, seen, self._plan.excuses(faults[0]))
            if problems:
                self._announce(f"found { ({kind: len(each) for kind, each in problems.items()}) }", running)
            traffic.clear_away()
            del traffic
            gc.collect()

    def _await_share_of_calls(self, http):
        share = self._plan.calls / self._plan.faults
        due = share * self.report.faults.total()
        http.pause_seconds = _HURRIED_SECONDS
        while http.changes.count < due and not self._is_out_of_time():
            time.sleep(0.02)
        if http.changes.count > due + share:
            http.pause_seconds = _EASY_SECONDS

    def _announce(self, step, running):
        self.step, seconds = step, time.monotonic() - self.began
        calls = running.http.changes.count
        print(f"{self._plan.topology:<9}{seconds:6.0f} s {calls:>9,} calls: {step}", file=sys.stderr)

    def _is_out_of_time(self):
        return time.monotonic() - self.began > self._plan.limit_seconds or self._stop_file.exists()
