"""The three formats, and how the file comes to be."""

import json
import re
import sys
from datetime import datetime

import duckdb
import pytest

from rfifo.export.columns import Kind
from rfifo.export.tables.all import TABLES
from tests.support.history.archives import archived, history_at, write_minutes
from tests.support.history.copying import as_served
from tests.support.history.exports import busy_hour, matched
from tests.support.in_process import rfifo
from tests.support.programs import ROOT


async def log_of_a_later_version(store, archive):
    log = await (await busy_hour(store)).log()
    log.append(log[-1] | {"seq": log[-1]["seq"] + 1, "type": "new", "lane": [1], "position": "kerb"})
    write_minutes(history_at(archive), log)
    return as_served(log)


async def test_json_lines_are_the_events_of_the_api(store, archive, export):
    log = await log_of_a_later_version(store, archive)
    assert export("ord", "events").rows == log
    edges = ("--since", "2027-01-15T08:00:15", "--until", "2027-01-15T08:00:20")
    assert (
        export("ord", "events", *edges).rows == [each for each in log if each["at"].endswith(":00:15Z")] != []
    )


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
async def test_columns_lose_and_retype_no_field(store, archive, export, suffix):
    log, kinds = await log_of_a_later_version(store, archive), TABLES["events"](None, None).columns

    def value_of(name, cell):
        if isinstance(cell, datetime):
            return cell.isoformat().replace("+00:00", "Z")
        if kinds[name] is Kind.JSON or (suffix == "csv" and kinds[name] not in (Kind.TEXT, Kind.TIME)):
            return json.loads(cell)
        return cell.removeprefix("'") if suffix == "csv" else cell

    for row, event in zip(export("ord", "events", suffix=suffix).rows, log, strict=True):
        fields = {name: value_of(name, cell) for name, cell in row.items() if cell not in ("", None)}
        assert fields.pop("other", {}) | fields == event


@pytest.mark.parametrize("table", ["events", "trips", "stays"])
async def test_an_empty_period_has_the_same_columns(store, archive, export, table):
    await archived(queue := await busy_hour(store), archive)

    def shape(*flags):
        header = export(queue.name, table, *flags, suffix="csv").file.read_text().splitlines()[0]
        file = export(queue.name, table, *flags, suffix="parquet").file
        with duckdb.connect() as database:
            return header, database.execute("DESCRIBE FROM read_parquet(?)", [str(file)]).fetchall()

    header, types = shape()
    assert shape("--since", "2030-01-01") == (header, types)
    assert header == ",".join(name for name, *_ in types)


async def test_a_spreadsheet_finds_no_formula_in_callers_text(store, archive, export):
    texts = ["=1+1", "+1", "-1", "@A1", " =A1", "＝A1", "'=A1", "\t1", 'a "b", c', "two\r\nlines", "007"]
    queue = await store.queue(texts[:1])
    await matched(queue, "-5", 1.0, duration_minutes=30.0)
    log = await queue.log()
    for text in texts:
        log.append(
            {"id": "9-9", "seq": len(log) + 1, "at": log[-1]["at"], "type": "queue_paused", "reason": text}
        )
    write_minutes(history_at(archive), log)
    events = export("ord", "events", suffix="csv")
    assert [row["reason"] for row in events.rows[-len(texts) :]] == [
        f"'{each}" for each in texts[:8]
    ] + texts[8:]
    assert '"007"' in events.file.read_text()
    (stay,) = export("ord", "stays", suffix="csv").rows
    assert (stay["driver_id"], stay["trip_id"], stay["net_earnings"], stay["payoff"]) == (
        "'=1+1",
        "'-5",
        "-9",
        "-9.0",
    )


async def test_a_file_that_is_replaced_is_kept_and_stays_as_private(store, archive, export):
    await archived(queue := await store.queue("a"), archive)
    (old := archive.parent / "stays.jsonl").write_text("old")
    old.chmod(0o600)
    assert "Kept the earlier" in export(queue.name, "stays").said
    assert export(queue.name, "stays").said == ""
    assert sorted(each.name for each in archive.parent.iterdir()) == [
        "archive",
        "stays.jsonl",
        "stays.jsonl.bak",
    ]
    assert (old.stat().st_mode & 0o777, old.with_name("stays.jsonl.bak").read_text()) == (0o600, "old")


async def test_only_parquet_needs_the_extra(store, archive, export, monkeypatch):
    await archived(queue := await store.queue("a"), archive)
    monkeypatch.setitem(sys.modules, "duckdb", None)
    assert (
        "needs duckdb, which comes with the replay extra"
        in export(queue.name, "stays", suffix="parquet").said
    )
    assert export(queue.name, "stays", suffix="csv").status == 0


async def test_parquet_goes_to_a_folder_of_any_name(store, archive, tmp_path):
    await archived(queue := await store.queue("a"), archive)
    (folder := tmp_path / "day=[1]'*").mkdir()
    flags = ("--archive", archive, "--queue", queue.name, "--table", "stays")
    assert "Wrote 1 stay to" in rfifo("export", *flags, "--out", folder / "a.parquet").stdout
    assert [file.name for file in folder.iterdir()] == ["a.parquet"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--out", "a.csv"), "either --archive or --url"),
        (("--out", "a.csv", "--archive", ".", "--url", "http://127.0.0.1:9"), "either --archive or --url"),
        (("--out", "a.xlsx", "--archive", "."), "one of .jsonl, .csv, .parquet"),
        (("--out", "nowhere/a.csv", "--archive", "."), "a folder that exists"),
        (("--out", "a.csv", "--archive", "."), "has no queue 'ord'"),
    ],
)
def test_a_mistake_is_named_and_writes_nothing(tmp_path, monkeypatch, flags, words):
    monkeypatch.chdir(tmp_path)
    done = rfifo("export", "--queue", "ord", "--table", "trips", *flags)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert words in done.stderr


@pytest.mark.parametrize("table", ["trips", "stays"])
def test_the_manual_lists_the_columns(table):
    (line,) = re.findall(
        rf"^\| `{table}` \|(.*)", (ROOT / "docs/operate/export.md").read_text(), re.MULTILINE
    )
    assert re.findall(r"`(\w+)`", line) == list(TABLES[table](None, None).columns)
