"""The long fault run: `make faults`. Exit status 1 if a check fails or the run falls short of its size.

Ctrl-C ends it early, with its results so far.
"""

import argparse
import math
import shutil
import signal
import sys
import tempfile
from pathlib import Path

from tests.compatibility.release.releases import RELEASES
from tests.compatibility.upgrade.versions import installed
from tests.faults.deployment import TOPOLOGIES
from tests.faults.run import STOP_FILE, Plan, fault_runs
from tests.faults.saboteur import FAULTS, UNSAFE_FAULTS, UPGRADE

_VERSIONS = {str(version): version for version in RELEASES}


def main():
    plans = _plans(_parser().parse_args())
    folder = Path(tempfile.mkdtemp(prefix="rfifo-faults-"))
    for each in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(each, lambda *_: (folder / STOP_FILE).touch())
    print(f"Logs and data are in {folder}, and stay there if the run fails.", file=sys.stderr)

    reports = []
    for report in fault_runs(folder, plans):
        print(report, flush=True)
        reports.append(report)
    calls = sum(report.calls["acknowledged"] for report in reports)
    faults = sum(report.faults.total() for report in reports)
    problems = sum(len(each) for report in reports for each in report.problems.values())
    print(f"In all: {calls:,} acknowledged calls, {faults} faults, {problems:,} problems.")
    if problems or any(report.shortfalls for report in reports):
        sys.exit(1)
    shutil.rmtree(folder)


def _parser():
    own_faults = [fault for topology in TOPOLOGIES.values() for fault in topology.own_faults]
    kinds = sorted({*FAULTS, *own_faults, UPGRADE, *UNSAFE_FAULTS})
    parser = argparse.ArgumentParser(prog="python -m tests.faults", description=__doc__)
    parser.add_argument("--topologies", nargs="+", choices=TOPOLOGIES, default=list(TOPOLOGIES))
    parser.add_argument("--calls", type=int, default=1_000_000, help="acknowledged calls in all, at least")
    parser.add_argument("--faults", type=int, default=500, help="in all, at least")
    parser.add_argument(
        "--kinds", nargs="+", choices=kinds, default=(), metavar="KIND", help=", ".join(kinds)
    )
    parser.add_argument(
        "--versions", nargs="+", choices=_VERSIONS, default=list(_VERSIONS), help=f"for {UPGRADE}, in turn"
    )
    parser.add_argument("--wait-for-replicas", type=int, choices=(0, 1, 2), default=1)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--limit-seconds", type=float, default=3600, help="no fault starts after this")
    return parser


def _plans(options):
    topologies = list(dict.fromkeys(options.topologies))
    upgrades = not options.kinds or UPGRADE in options.kinds
    versions = [installed(_VERSIONS[name]) for name in options.versions] if upgrades else []
    shared = {
        "calls": math.ceil(options.calls / len(topologies)),
        "faults": max(1, math.ceil(options.faults / len(topologies))),
        "seed": options.seed,
        "kinds": tuple(options.kinds),
        "wait_for_replicas": options.wait_for_replicas,
        "old_versions": tuple(tuple(version.serve) for version in versions),
        "limit_seconds": options.limit_seconds,
    }
    return [Plan(topology, **shared) for topology in topologies]


if __name__ == "__main__":
    main()
