"""`rfifo export --url`."""

import json

import pytest

from tests.support.history.archives import history_at, write_minutes
from tests.support.in_process import rfifo
from tests.support.service import SECRET


@pytest.fixture
def export(tmp_path):
    def run(queue, table, *flags, **variables):
        file = tmp_path / f"{table}.jsonl"
        done = rfifo("export", "--queue", queue.name, "--table", table, "--out", file, *flags, **variables)
        return done.stderr if done.returncode else list(map(json.loads, file.read_text().splitlines()))

    return run


def test_a_service_gives_the_same_tables_as_its_archive(service, export, tmp_path, monkeypatch):
    monkeypatch.setattr("rfifo.export.sources.service._PAGE", 3)
    queue = service.new_queue()
    queue.join("007", "bob")
    queue.answer(queue.request(trip_id="t")["offer"], "accept")
    write_minutes(history_at(tmp_path / "archive", queue.name), events := queue.events())
    assert export(queue, "events", "--url", service.url) == events
    for table in ("events", "trips", "stays"):
        rows = export(queue, table, "--url", service.url)
        assert rows == export(queue, table, "--archive", tmp_path / "archive") != []


def test_a_guarded_service_needs_a_token(guarded, export):
    queue = guarded.new_queue()
    assert "answered 401" in export(queue, "events", "--url", guarded.url)
    assert export(queue, "events", "--url", guarded.url, RFIFO_AUTH_SECRET=SECRET) == queue.events()
