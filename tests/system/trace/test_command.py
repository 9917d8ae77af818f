import csv
import json
import re

import pytest

from rfifo.config.queue.files import load_queue_file
from rfifo.trace import ReadOptions, read_trace

TRIPS = """time,destination,earnings,minutes
2024-03-14 16:25:00,"Café ""Nord"", back\\door",20.25,12
2024-03-14 16:15:00,=1+1,40,30
2024-03-14 16:17:30.25,=1+1,50,
2024-03-14 16:20:00,@home,30,20
2024-03-14 16:21:00,''-ish,10,8
2024-03-14 16:22:00,Loop,0,5
"""


def test_json_is_alone_on_standard_output(trace_command, save):
    result = trace_command(save(TRIPS), "--json")
    assert result.status == 0
    assert json.loads(result.out) == {
        "rows": 6,
        "trips": 5,
        "skipped": {"no_earnings": 1},
        "median_earnings": 30,
        "first_at": "2024-03-14T16:15:00Z",
        "last_at": "2024-03-14T16:25:00Z",
        "median_minutes": 20,
        "columns": {name: name for name in ("time", "destination", "earnings", "minutes")},
        "notes": [
            "row 6 is the first skipped as no_earnings: 'earnings' holds '0', not an amount above 0.",
            "1 of the trips had no duration, and took their destination's median.",
        ],
        "warnings": [],
    }
    assert "row 6 is the first skipped as no_earnings" in result.err


def test_reading_flags_reach_the_reader(trace_command, save):
    file = save('time,from,Lohn\n01/02/2024 10:00,Košťany,"1,860"\n01/02/2024 10:00,x,5\n'.encode("cp1250"))
    flags = "--pickup košťany --column earnings=Lohn --date-order dmy --decimal comma --encoding cp1250"
    lines = [" ".join(line.split()) for line in trace_command(file, *flags.split()).out.splitlines()]
    assert lines[:5] == [
        "Rows 2",
        "Trips 1",
        "Skipped: other_pickup 1",
        "Median earnings 1.86",
        "First trip 2024-02-01 10:00:00",
    ]


@pytest.mark.parametrize("name", ["out.csv", "out.tsv.gz", "out.jsonl", "out.parquet"])
def test_a_clean_trace_reads_back_the_same(trace_command, save, tmp_path, name):
    file = save(TRIPS)
    assert trace_command(file, "--out", tmp_path / name).status == 0
    clean = read_trace(tmp_path / name, ReadOptions())
    assert clean.trips == read_trace(file, ReadOptions()).trips
    assert clean.summary.skipped == {}


def test_written_text_is_no_formula(trace_command, save, tmp_path):
    trace_command(save(TRIPS), "--out", tmp_path / "out.csv")
    rows = csv.DictReader((tmp_path / "out.csv").read_text(encoding="utf-8").splitlines())
    assert [row["destination"] for row in rows][:3] == ["'=1+1", "'=1+1", "'@home"]


def test_the_queue_file_loads(trace_command, save, tmp_path):
    target = tmp_path / "my airport.toml"
    assert trace_command(save(TRIPS), "--to-queue", target, "--drivers-per-minute", 0.3).status == 0
    queue = load_queue_file(target)["my-airport"]
    assert queue.drivers_per_minute == 0.3
    assert tuple(queue.destinations[0].model_dump().values()) == ("=1+1", 0.2, 45, 30, 0)
    assert "continuation_value" not in target.read_text(encoding="utf-8")
    assert 'Café "Nord", back\\door' in queue.destination_by_name


def test_the_recommended_set_up_works_once_it_is_uncommented(trace_command, save, tmp_path):
    target = tmp_path / "q.toml"
    trips = "time,earnings,product\n2024-03-14 16:15:00,40,standard\n2024-03-14 16:16:00,60,xl\n"
    trace_command(save(trips), "--products", "--to-queue", target)
    assert load_queue_file(target)["q"].later_keys() == {"products"}
    target.write_text(re.sub(r"(?m)^# (?=\w+ = )", "", target.read_text()))
    for own in load_queue_file(target)["q"].by_product.values():
        assert (own.overlap, own.auto_margin, own.learn_cost) == (True, True, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("missing.csv", "missing.csv: No such file"),
        ("*.csv", "*.csv: No such file"),
        (".", "Is a directory"),
        ("trips.csv --out trips.csv", "would overwrite"),
        ("trips.csv --out a.csv --to-queue a.csv", "would overwrite"),
        ("trips.csv --out nowhere/a.csv", "a folder that exists"),
        ("trips.csv --out a.xlsx", "can't write .xlsx"),
        ("trips.csv --column earnings", "FIELD=NAME"),
        ("trips.csv --pickup 76", "--column pickup=NAME"),
        ("trips.csv --encoding klingon", "--encoding klingon is unknown"),
        ("trips.csv --drivers-per-minute 3", "Add --to-queue"),
        ("trips.csv --to-queue q.toml --drivers-per-minute nan", "a rate above 0"),
    ],
)
def test_a_mistake_gets_one_message_and_changes_no_file(trace_command, save, monkeypatch, arguments, message):
    file = save(TRIPS)
    monkeypatch.chdir(file.parent)
    result = trace_command(*arguments.split())
    assert (result.status, result.out) == (2, "")
    (line,) = result.err.splitlines()
    assert message in line
    assert list(file.parent.iterdir()) == [file]
    assert file.read_text(encoding="utf-8") == TRIPS
