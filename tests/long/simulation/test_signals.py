"""A simulation that is stopped leaves no files behind."""

import os
import signal
import tempfile
import time
from pathlib import Path

import pytest

from tests.support.programs import RFIFO, Program
from tests.support.waiting import until

ONE, TWO = ["--mechanism=random"], ["--mechanism=random", "--mechanism=strict_fifo"]


@pytest.mark.parametrize(
    ("mechanisms", "numbers"),
    [(ONE, [signal.SIGTERM]), (ONE, [signal.SIGINT] * 5), (TWO, [signal.SIGHUP])],
    ids=["term", "impatient", "closed terminal"],
)
def test_a_signal_removes_its_servers_folders(tmp_path, mechanisms, numbers):
    # Not under tmp_path, which is too long for a socket.
    with tempfile.TemporaryDirectory() as scratch:
        command = [*RFIFO, "simulate", *mechanisms, "--minutes", 100_000]
        runs = min(len(mechanisms), len(os.sched_getaffinity(0)))
        with Program(command, tmp_path / "log", TMPDIR=scratch) as running:
            until(lambda: len(list(Path(scratch).glob("*/valkey.sock"))) == runs, 90)
            for number in numbers:
                os.killpg(running.process.pid, number)
                time.sleep(0.01)
            assert running.process.wait(30) in (128 + numbers[0], -numbers[0])
        # asyncio prints one, and goes on, if the signal comes while its loop is half made.
        assert running.log.count("Traceback") == running.log.count("BaseEventLoop.__del__"), running.log
        assert list(Path(scratch).iterdir()) == []
