"""However the same trips are saved, they read the same."""

import gzip
import json
from datetime import UTC, datetime

import duckdb
import pytest

from rfifo.errors import UserError
from rfifo.trace import ReadOptions, Summary, read_trace

CLEAN = """time,destination,earnings,minutes
2024-03-14 00:15:20,Café Nord,1241.50,38.5
2024-03-14 16:15:20,Loop,20.25,12
"""
TRIPS = [(0, "Café Nord", 1241.5, 38.5), (57_600, "Loop", 20.25, 12)]
SUMMARY = Summary(
    rows=2,
    trips=2,
    skipped={},
    median_earnings=630.875,
    first_at=datetime(2024, 3, 14, 0, 15, 20, tzinfo=UTC),
    last_at=datetime(2024, 3, 14, 16, 15, 20, tzinfo=UTC),
)
RECORDS = [
    {"time": "2024-03-14T16:15:20Z", "destination": "Loop", "earnings": "20.25", "minutes": 12},
    {"time": "2024-03-14T00:15:20Z", "destination": "Café Nord", "earnings": 1241.5, "minutes": 38.5},
]
GERMAN_SHEET = """Fahrten im März;;;\r
;;;\r
TIME;Destination;Earnings (EUR);Minutes\r
14.03.2024 00:15:20;Café Nord;1.241,50 €;38,5\r
;;;\r
14.03.2024 16:15:20;Loop;20,25 €;12\r
"""
AMERICAN_SHEET = """Time, Destination, Earnings, Minutes, "Notes
(free text)",
3/14/24 12:15:20 AM, Café Nord, "$1,241.50", 38.5

3/14/24 4:15:20 pm, Loop, $20.25, 0:12:00,,,,
"""
SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "joined files": CLEAN.replace("38.5\n", "38.5\ntime,destination,earnings,minutes\n"),
    "gzip": gzip.compress(CLEAN.encode()),
    "german sheet": GERMAN_SHEET.encode("cp1252"),
    "american sheet": AMERICAN_SHEET,
    "json lines": "\n\n".join(map(json.dumps, RECORDS)),
    "json array": json.dumps(RECORDS, indent=2),
}


@pytest.mark.parametrize("form", SAVED)
def test_every_form_gives_the_same_trips(read, form):
    trace = read(SAVED[form])
    assert trace.trips == TRIPS
    assert trace.summary == SUMMARY


def test_parquet_with_typed_columns(save, tmp_path):
    file = tmp_path / "trips.parquet"
    duckdb.connect().read_csv(str(save(CLEAN))).write_parquet(str(file))
    assert read_trace(file, ReadOptions()).trips == TRIPS


def test_a_code_page_can_be_named(read):
    content = CLEAN.replace("Loop", "Košťany").encode("cp1250")
    with pytest.raises(UserError, match=r"line 3: .*--encoding"):
        read(content)
    assert read(content, encoding="cp1250").trips[1].destination == "Košťany"


@pytest.mark.parametrize("name", ["trips*.csv", "trips[1].csv", "it's'); --.csv"])
def test_a_file_name_means_only_that_file(save, name):
    save(CLEAN.replace("Loop", "Elsewhere"), "trips1.csv")
    assert read_trace(save(CLEAN, name), ReadOptions()).trips == TRIPS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("time,earnings\n", "no rows below the header"),
        (b"PK\x03\x04 a workbook", "Save the sheet as CSV"),
        (b"PAR1 and then nothing", "can't be read as Parquet"),
        (gzip.compress(CLEAN.encode())[:-12], "damaged or cut short"),
        ('[{"time": ', "not valid JSON"),
        (CLEAN.replace("Café", '"Café'), "line 2: a quote is never closed"),
    ],
    ids=["empty", "header only", "workbook", "cut parquet", "cut gzip", "cut json", "open quote"],
)
def test_a_broken_file_is_named_with_its_fault(read, content, message):
    with pytest.raises(UserError, match=rf"trips\.csv.*{message}"):
        read(content)


def test_a_stray_byte_spoils_no_other_name(read):
    rows = "time,destination,fare\n2024-03-13 08:15,Café Zürich,40\n".encode()
    trace = read(rows + "2024-03-13 08:16,Orléans,50\n".encode("cp1252"))
    assert [trip.destination for trip in trace.trips] == ["Café Zürich", "Orléans"]
    assert any("not UTF-8" in note for note in trace.summary.notes)


def test_zero_bytes_that_pad_a_name_are_dropped(read):
    trace = read("time,destination,fare\n2024-03-13 08:15,Loop\0\0,40\n")
    assert [(trip.destination, trip.earnings) for trip in trace.trips] == [("Loop", 40)]
