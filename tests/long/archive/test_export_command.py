"""`rfifo export` as a program, with the commands that read what it writes."""

import json
import os
import pty
import re
import subprocess
import sys
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from tests.support.history.archives import history_at, write_minutes
from tests.support.in_process import rfifo
from tests.support.programs import ROOT, environment, need_program

TRIPS = 12


@pytest.fixture
def queue(service, tmp_path):
    """Its trips of two products are in an archive, as of a day in the manual's week."""
    queue = service.new_queue(products={"XL": {}})
    for number in range(TRIPS):
        product = "XL" if number % 3 == 0 else "standard"
        queue.request(earnings=30 + number, duration_minutes=20, product=product)
    start = datetime(2027, 3, 2, 8, tzinfo=UTC)
    events = [event | {"at": start + timedelta(seconds=7 * event["seq"])} for event in queue.events()]
    write_minutes(history_at(tmp_path / "archive", queue.name), events)
    return queue


def test_the_manuals_loop_runs_from_an_archive_to_new_rules(service, queue, tmp_path):
    need_program("curl")
    *_, loop = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/operate/export.md").read_text(), re.DOTALL)
    script = re.sub(r"\bord\b", queue.name, loop).replace("http://127.0.0.1:8000", service.url)
    script = script.replace("--limit 2000", "--speed 600 --json > replayed.json")
    script = script.replace("--trace ", "--minutes 10 --seeds 1 --mechanism randomized_fifo --trace ")
    variables = environment(no_proxy="*", PATH=f"{Path(sys.executable).parent}:{os.environ['PATH']}")
    done = subprocess.run(["sh", "-ec", script], cwd=tmp_path, env=variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "[queues.new.products.XL]" in (tmp_path / "new.toml").read_text()
    replayed = json.loads((tmp_path / "replayed.json").read_text())
    assert (replayed["trips"], replayed["errors"]) == (TRIPS, 0)
    assert queue.get().json()["rules"]["overlap"]


def test_progress_shows_on_a_terminal_only(queue, tmp_path):
    flags = ["--archive", tmp_path / "archive", "--queue", queue.name, "--table", "trips"]
    assert rfifo("export", *flags, "--out", tmp_path / "a.csv").stderr == ""
    terminal, programs_end = pty.openpty()
    command = [sys.executable, "-m", "rfifo", "export", *flags, "--out", tmp_path / "b.csv"]
    with subprocess.Popen(command, stderr=programs_end, env=environment(TERM="xterm")):
        os.close(programs_end)
        shown = b""
        # Linux ends a terminal with an error.
        with os.fdopen(terminal, "rb", buffering=0) as screen, suppress(OSError):
            while piece := screen.read(4096):
                shown += piece
    assert b"Reading events" in shown


def test_an_archive_on_s3(queue, s3, bucket, tmp_path):
    events = queue.events()
    for event in events:
        write_minutes(history_at(bucket), [event])
    flags = ("--archive", bucket, "--queue", "ord", "--table", "events", "--out", tmp_path / "events.jsonl")
    assert rfifo("export", *flags, **s3.variables).returncode == 0
    assert list(map(json.loads, (tmp_path / "events.jsonl").read_text().splitlines())) == events
