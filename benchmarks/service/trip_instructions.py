"""The instructions that a whole trip takes in Redis and in a worker, against an earlier commit's.

A count tells a difference of 1% on a busy machine, which no timing can. It needs valgrind. It leaves out the
kernel and the HTTP server, which cost both versions about the same.

Usage: python -m benchmarks.service.trip_instructions [COMMIT]
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import check, finish, note
from tests.support.programs import ROOT, environment
from tests.support.servers.redis_servers import RedisServer

# The last commit without completions, breaks, imports and the news in a driver's state. A queue that uses
# none of them may lose this share of its whole trips.
BASELINE, MOST_LOST = "9e597ac", 0.03
TRIPS = 200


def _under_callgrind(output: Path) -> list[str]:
    return ["valgrind", "--tool=callgrind", "--instr-atstart=no", f"--callgrind-out-file={output}", "--quiet"]


def count(source: Path, folder: Path) -> dict[str, float]:
    """For one trip, by process. Both versions run on this tree's dependencies."""
    outputs = {name: folder / f"{name}.out" for name in ("Redis", "the worker")}
    redis_runner, worker_runner = map(_under_callgrind, outputs.values())
    with RedisServer(folder, runner=redis_runner, hz=1) as redis:
        script = Path(__file__).with_name("counted_trips.py")
        subprocess.run(
            [*worker_runner, sys.executable, "-P", script, redis.url, str(redis.process.pid), str(TRIPS)],
            env=environment(PYTHONPATH=source, PYTHONHASHSEED=0),
            check=True,
        )
        redis.process.terminate()
        redis.process.wait()
    return {
        name: int(re.findall(r"^totals: (\d+)", output.read_text(), re.MULTILINE)[0]) / TRIPS
        for name, output in outputs.items()
    }


def main(commit: str) -> None:
    with tempfile.TemporaryDirectory(prefix="rfifo-benchmark-") as name:
        folder = Path(name)
        subprocess.run(["git", "archive", "--output", folder / "source.tar", commit], cwd=ROOT, check=True)
        shutil.unpack_archive(folder / "source.tar", folder / "source", filter="data")
        earlier, ours = count(folder / "source", folder / "earlier"), count(ROOT, folder / "ours")
    for process, figure in ours.items():
        note(f"{process}: {figure:,.0f} instructions, and {earlier[process]:,.0f} in {commit}")
    lost = 1 - sum(earlier.values()) / sum(ours.values())
    check(f"whole trips lost against {commit}: {lost:.1%}", lost <= MOST_LOST)


if __name__ == "__main__":
    if not shutil.which("valgrind"):
        sys.exit("This benchmark needs valgrind.")
    main(sys.argv[1] if sys.argv[1:] else BASELINE)
    finish()
