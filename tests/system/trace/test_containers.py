"""Workbooks, archives, JSON wrappers and titles around the same two trips."""

import io
import json
import lzma
import zipfile
from datetime import date, datetime, time, timedelta

import pytest
import xlsxwriter

from rfifo.errors import UserError

CSV = "time,destination,fare,minutes\n2024-03-13 08:15,Loop,40.125,30\n2024-03-13 09:15,76,90.5,80\n"
TRIPS = [(0, "Loop", 40.125, 30), (3600, "76", 90.5, 80)]
NAMES, *ROWS = [line.split(",") for line in CSV.splitlines()]
RECORDS = [dict(zip(NAMES, row, strict=True)) for row in ROWS]
NESTED = [
    {"pickup": {"time": at}, "dropoff": {"zone": zone}, "fare": {"amount": fare}, "minutes": minutes}
    for at, zone, fare, minutes in ROWS
]
HEADER = ["Date", "Time", "Destination", "Fare", "Duration"]
CELLS = [
    [date(2024, 3, 13), time(8, 15), "Loop", 40.125, timedelta(minutes=30)],
    [date(2024, 3, 13), time(9, 15), 76, 90.5, timedelta(minutes=80)],
]


def workbook(**sheets):
    content = io.BytesIO()
    forms = {date: "dd/mm/yy", time: "hh:mm", timedelta: "[h]:mm:ss", datetime: "dd/mm/yy hh:mm"}
    with xlsxwriter.Workbook(content) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for y, row in enumerate(rows, 1):
                for x, cell in enumerate(row, 1):
                    sheet.write(y, x, cell, book.add_format({"num_format": forms.get(type(cell), "General")}))
    return content.getvalue()


def zipped(**files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


SAVED = {
    "reply": json.dumps({"count": 2, "links": [{"to": "x"}] * 3, "data": {"trips": RECORDS}}, indent=2),
    "reply on one line": json.dumps({"date": "2024-03-13", "total": 130, "trips": RECORDS}),
    "reply with a record a line": '{"trips": [\n' + ",\n".join(map(json.dumps, RECORDS)) + "\n]}",
    "pages": "\n".join(json.dumps({"items": [record]}) for record in RECORDS),
    "features": json.dumps({"features": [{"type": "Feature", "properties": each} for each in RECORDS]}),
    "columns and rows": json.dumps({"columns": NAMES, "data": ROWS}),
    "rows under a header": json.dumps([NAMES, *ROWS]),
    "a spreadsheet's reply": json.dumps({"range": "A1:D3", "values": [NAMES, *ROWS]}, indent=2),
    "by id": json.dumps(dict(enumerate(RECORDS))),
    "by column": json.dumps({name: [each[name] for each in RECORDS] for name in NAMES}),
    "records with lists of their own": "\n".join(
        json.dumps(record | {"payments": [{"time": record["time"], "amount": 1}] * 2}) for record in RECORDS
    ),
    "nested": json.dumps(NESTED),
    "title with known words": f"From,2024-03-01,To,2024-03-31,Date,2024-04-01,Total,130\n{CSV}",
    "totals above": f"Date,Total\n2024-03-13,130\n\n{CSV}",
    "zip": zipped(trips=CSV),
    "xz": lzma.compress(CSV.encode()),
    "workbook": workbook(
        Empty=[], Sums=[["Date", "Total"], [date(2024, 3, 13), 130]], Trips=[["March"], [], HEADER, *CELLS]
    ),
    "a sheet a month": workbook(A=[HEADER, CELLS[0]], B=[["Title"], HEADER[::-1], CELLS[1][::-1]]),
}


@pytest.mark.parametrize("form", SAVED)
def test_every_container_gives_the_same_trips(read, form):
    trace = read(SAVED[form])
    assert (trace.trips, trace.summary.skipped, trace.summary.warnings) == (TRIPS, {}, [])


def test_a_sheet_is_named_and_can_be_picked(read):
    content = SAVED["a sheet a month"]
    assert "the sheets 'A', 'B' as one" in read(content).summary.notes[0]
    assert read(content, sheet="b").trips == [(0, "76", 90.5, 80)]
    with pytest.raises(UserError, match="--sheet one of: 'A', 'B'"):
        read(content, sheet="C")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped(a=CSV, b=CSV), "holds 2 files"),
        (workbook(A=[]), "is empty"),
        ('{"trips": [\n{"a"', "not valid JSON"),
    ],
    ids=["archive", "workbook", "json"],
)
def test_a_container_without_one_table_is_refused(read, content, message):
    with pytest.raises(UserError, match=message):
        read(content)
