"""Times `rfifo trace` on ten million made-up rows: python -m benchmarks.offline.trace_reading

Each reading also writes a clean trace and a queue file. The target is under a minute and 1 GB.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

TARGET_SECONDS = 60
TARGET_MEGABYTES = 1000

# A month of trips in no order, so that writing them takes a real sort.
_TRIPS = """
    SELECT n, TIMESTAMP '2024-03-01' + to_seconds(hash(n, 1) % (31 * 86400)) AS start,
           1 + hash(n, 2) % 77 AS pickup, nullif(hash(n, 3) % 78, 0) AS dropoff,
           ((300 + hash(n, 4) % 9000) / 100)::DECIMAL(6, 2) AS fare, 120 + hash(n, 5) % 4000 AS seconds
    FROM range({rows}) AS numbers(n)
"""
_PORTAL_TIME = "'%m/%d/%Y %I:%M:%S %p'"
_OWN = "start AS time, 'zone ' || dropoff AS destination, fare AS earnings, round(seconds / 60, 1) AS minutes"
_CHICAGO_PORTAL = f"""
    md5(n::VARCHAR) AS "Trip ID",
    strftime(time_bucket(INTERVAL 15 MINUTE, start), {_PORTAL_TIME}) AS "Trip Start Timestamp",
    strftime(time_bucket(INTERVAL 15 MINUTE, start + to_seconds(seconds)), {_PORTAL_TIME})
        AS "Trip End Timestamp",
    format('{{:,}}', seconds) AS "Trip Seconds", round(seconds / 150, 1) AS "Trip Miles",
    pickup AS "Pickup Community Area", dropoff AS "Dropoff Community Area",
    '$' || fare AS "Fare", '$2.00' AS "Tips", '$' || (fare + 2) AS "Trip Total"
"""
_NYC_YELLOW = """
    start AS tpep_pickup_datetime, start + to_seconds(seconds) AS tpep_dropoff_datetime,
    pickup AS PULocationID, dropoff AS DOLocationID, fare::DOUBLE AS fare_amount, 2.0 AS tip_amount
"""
FILES = {
    "own.csv": _OWN,
    "own.jsonl.gz": _OWN,
    "chicago_portal.csv": _CHICAGO_PORTAL,
    "nyc_yellow.parquet": _NYC_YELLOW,
    "one_bad_row.csv": _OWN,
}


def make_file(file: Path, rows: int) -> None:
    import duckdb

    with duckdb.connect() as database:
        database.execute("SET enable_progress_bar = false")
        trips = f"SELECT {FILES[file.name]} FROM ({_TRIPS.format(rows=rows)})"
        database.execute(f"COPY ({trips}) TO $file", {"file": str(file)})
    if file.name == "one_bad_row.csv":
        with file.open("a") as text:
            text.write("2024-03-02 10:00:00,Evanston, IL,31.50,28\n")


def measure(file: Path) -> tuple[int, float, float, float]:
    """Trips, seconds, processor seconds and peak megabytes of one run of the command."""
    command = [Path(sys.executable).with_name("rfifo"), "trace", file, "--json"]
    command += ["--out", file.with_name("clean.csv"), "--to-queue", file.with_name("queue.toml")]
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        if status:
            sys.exit(f"rfifo trace failed on {file.name}.")
        summary = json.loads(process.communicate()[0])
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return summary["trips"], seconds, usage.ru_utime + usage.ru_stime, peak_bytes / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--only", choices=FILES, action="append", help="a file to time; repeatable")
    arguments = parser.parse_args()
    print(f"{'file':<20}{'file MB':>9}{'trips':>12}{'seconds':>9}{'CPU seconds':>13}{'peak MB':>9}  target")
    for name in arguments.only or FILES:
        with tempfile.TemporaryDirectory(prefix="rfifo-benchmark-") as folder:
            file = Path(folder) / name
            # In another process, as a child's peak memory starts from its parent's.
            with ProcessPoolExecutor(1) as maker:
                maker.submit(make_file, file, arguments.rows).result()
            trips, seconds, cpu_seconds, megabytes = measure(file)
            is_met = trips == arguments.rows and seconds < TARGET_SECONDS and megabytes < TARGET_MEGABYTES
            print(
                f"{name:<20}{file.stat().st_size / 1e6:>9,.0f}{trips:>12,}{seconds:>9.1f}"
                f"{cpu_seconds:>13.1f}{megabytes:>9,.0f}  {'met' if is_met else 'MISSED'}",
                flush=True,
            )


if __name__ == "__main__":
    main()
