"""The audit as a program of its own, and on a real S3 server."""

import copy
import json
import os
import pty
import random
import subprocess
import sys

import pytest

from tests.support.history.archived_days import Archive, Key, faults_in, recorded_minutes
from tests.support.history.archives import history_at, write_minutes
from tests.support.in_process import rfifo
from tests.support.programs import environment
from tests.support.servers.s3 import BUCKET, S3Server

ABSURD = [None, True, -1, 1e308, 2**63, "\x1b[2J\x9b2J", [], [[]], {}, {"a": {}}]
WITHOUT_THE_EXTRA = """
import sys
sys.modules.update(dict.fromkeys(["duckdb", "matplotlib", "python_calamine", "tomli_w"]))
from rfifo.cli.main import main
main()
"""


@pytest.fixture(scope="module")
def minutes(tmp_path_factory):
    return recorded_minutes(tmp_path_factory.mktemp("recording"))


def test_an_archive_on_s3(minutes, tmp_path, monkeypatch):
    key, address = Key(tmp_path / "public.pem"), f"s3://{BUCKET}/some/prefix"
    with S3Server(tmp_path) as server:
        for name, value in server.variables.items():
            monkeypatch.setenv(name, value)
        history = history_at(address)
        head = write_minutes(history, [event for each in minutes for event in each], key.private).hash
        command = ("audit", "--archive", address, "--queue", "ord", "--head", head, *key.flags, "--json")
        clean = rfifo(*command, "--since", "2027-03-02T00:03", "--until", "2027-03-03", **server.variables)
        assert (clean.returncode, json.loads(clean.stdout)["offers"]) == (0, 34)

        content = history.store.read("ord/a1/2027-03-04/0000000040.jsonl.gz")
        history.store.create("ord/a1/2027-03-04/0000000041.jsonl.gz", content)
        history.store.create("ord/a1/2027-03-04/more.jsonl.gz", content)
        doctored = rfifo(*command, **server.variables)
        assert faults_in(json.loads(doctored.stdout)) == [("added", "more", None), ("added", 41, None)]


def test_absurd_fields_in_a_sound_chain(minutes, tmp_path):
    """Each history starts at a checkpoint, and has one field spoilt."""
    archive = Archive(tmp_path)
    chance, events = random.Random(0), [event for each in minutes[15:21] for event in each]
    fields = {(event["type"], field): at for at, event in reversed([*enumerate(events)]) for field in event}
    spoilt = [(at, field) for (_, field), at in fields.items() if field not in ("id", "seq", "at")]
    for number, (at, field) in enumerate(spoilt * 2):
        changed = [event | {"at": events[0]["at"]} for event in copy.deepcopy(events)]
        changed[at][field] = chance.choice(ABSURD)
        archive.add([changed], history=f"{number:x}")
    for result in (archive.run(), archive.run("--json")):
        assert (result.returncode, result.stdout.replace("\n", "").isprintable()) == (1, True)


def test_it_needs_no_extra_and_shows_its_progress_on_a_terminal(minutes, tmp_path):
    Archive(tmp_path).add(minutes)
    command = [sys.executable, "-c", WITHOUT_THE_EXTRA, "audit", "--archive", tmp_path, "--queue", "ord"]
    screen, terminal = pty.openpty()
    result = subprocess.run(
        [*command, "--json"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=environment(TERM="xterm"),
        timeout=120,
    )
    shown = os.read(screen, 100_000).decode(errors="replace")
    os.close(screen), os.close(terminal)
    assert (result.returncode, json.loads(result.stdout)["offers"]) == (0, 80)
    assert "Auditing" in shown
