"""Weighs and reads an archived month of O'Hare: python -m benchmarks.offline.archive_reading

The targets of time and size are for 30 days, and are scaled to `--days`.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import check, finish, note
from benchmarks.offline.made_archive import PUBLIC_KEY, QUEUE

MONTH_DAYS = 30
AUDIT_SECONDS = 600
TRIPS_SECONDS = 60
MEMORY_MEGABYTES = 1000
STORED_MEGABYTES = 500


class Run(NamedTuple):
    output: str
    seconds: float
    cpu_seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:,.0f} s ({self.cpu_seconds:,.0f} s of CPU) and {self.megabytes:,.0f} MB"


def run_on(archive: Path, command: str, *flags: object) -> Run:
    """Runs one of rfifo's commands on the archive's queue."""
    arguments = [Path(sys.executable).with_name("rfifo"), command, "--archive", archive, "--queue", QUEUE]
    started = time.perf_counter()
    with subprocess.Popen([*arguments, *map(str, flags)], stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"rfifo {command} failed.\n{output[:2000]}")
    seconds = time.perf_counter() - started
    return Run(output, seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)


def weigh(archive: Path, months: float) -> None:
    sizes = [file.stat() for file in archive.rglob("*.jsonl.gz")]
    stored, target = sum(size.st_size for size in sizes) / 1e6, STORED_MEGABYTES * months
    check(f"{len(sizes):,} files hold {stored:,.1f} MB (target {target:,.1f})", stored < target)
    note(f"they take {sum(size.st_blocks for size in sizes) * 512 / 1e6:,.1f} MB in this disk's blocks")


def time_audit(archive: Path, months: float) -> None:
    run = run_on(archive, "audit", "--public-key", archive / PUBLIC_KEY, "--json")
    report, target = json.loads(run.output), AUDIT_SECONDS * months
    check(
        f"{report['events']:,} events are audited in {run} (target {target:,.0f} s and 1 GB)",
        run.seconds < target and run.megabytes < MEMORY_MEGABYTES and not report["unchecked"],
    )


def time_exports(archive: Path, months: float) -> None:
    """Only trips have a target of time."""
    target = TRIPS_SECONDS * months
    for name in ("trips.csv", "trips.parquet", "stays.parquet", "events.parquet"):
        with tempfile.TemporaryDirectory(prefix="rfifo-benchmark-") as scratch:
            file = Path(scratch, name)
            run = run_on(archive, "export", "--table", file.stem, "--out", file)
        is_timed = file.stem == "trips"
        check(
            f"{name} is exported in {run} (target {f'{target:,.0f} s and ' if is_timed else ''}1 GB)",
            run.megabytes < MEMORY_MEGABYTES and (run.seconds < target or not is_timed),
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=MONTH_DAYS, help="of an archive that has to be made")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="use the archive there, or make it there")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="rfifo-benchmark-") as scratch:
        archive = arguments.keep or Path(scratch) / "archive"
        if not (archive / PUBLIC_KEY).exists():
            if (archive / QUEUE).exists():
                sys.exit(f"{archive} has an unfinished archive, or another. Choose a new folder.")
            # In another process, as a child's peak memory starts from its parent's.
            maker = ["-m", "benchmarks.offline.made_archive", archive, "--days", str(arguments.days)]
            subprocess.run([sys.executable, *maker], check=True)
        months = len(list(archive.glob(f"{QUEUE}/*/*"))) / MONTH_DAYS
        for measure in (weigh, time_audit, time_exports):
            measure(archive, months)
    finish()


if __name__ == "__main__":
    main()
