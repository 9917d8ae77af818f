"""What the benchmarks share. They read /proc, so they need Linux."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tests.support.servers.redis_servers import RedisServer

# Each figure is the median of this many rounds, in which the things compared take turns.
ROUNDS = 5
_missed: list[str] = []


@contextmanager
def fresh_redis() -> Iterator[tuple[Path, RedisServer]]:
    """A folder, and a server on loopback TCP that keeps nothing on disk."""
    with (
        tempfile.TemporaryDirectory(prefix="rfifo-benchmark-") as folder,
        RedisServer(Path(folder)) as server,
    ):
        yield Path(folder), server


def cpu_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def resident_megabytes(pid: int) -> float:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def check(figure: str, met: bool) -> None:
    print("met   " if met else "MISSED", figure, flush=True)
    if not met:
        _missed.append(figure)


def note(figure: str) -> None:
    print("      ", figure, flush=True)


def finish() -> None:
    sys.exit(1 if _missed else 0)


def script_figure(server: RedisServer, figure: str) -> int:
    """The "calls" or "usec" of all scripts so far, in whichever way they were called."""
    stats = server.client.info("commandstats")
    return sum(stats.get(f"cmdstat_{command}", {}).get(figure, 0) for command in ("fcall", "evalsha"))
