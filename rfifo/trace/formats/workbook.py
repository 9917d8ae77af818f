"""Turns the sheets of an Excel or OpenDocument workbook into one CSV file."""

import csv
import re
from collections.abc import Iterator
from datetime import timedelta
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from rfifo.trace.columns.names import plain
from rfifo.trace.formats.header import MAX_TITLE_LINES, header_score
from rfifo.trace.workspace import Workspace


class _Sheet(NamedTuple):
    name: str
    header_row: int
    names: list[str]
    rank: tuple[int, ...]


def as_csv(work: Workspace, file: Path) -> Path:
    work.progress("reading the workbook")
    try:
        # By content: given a path, the library would go by its ending.
        with file.open("rb") as content, CalamineWorkbook.from_filelike(content) as book:
            return _written(work, book, _chosen(work, book))
    except CalamineError as error:
        raise work.mistake(
            f"can't be read as a workbook ({error}). Save the sheet as CSV, with no password."
        ) from error


def _chosen(work: Workspace, book: CalamineWorkbook) -> list[_Sheet]:
    """The sheet with the best header, and any others that have the same, as a sheet for each month has."""
    tabs = [tab for tab in book.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
    names = [tab.name for tab in tabs if tab.visible == SheetVisibleEnum.Visible]
    if (wanted := work.options.sheet) is not None:
        every = [tab.name for tab in tabs]
        names = [wanted] if wanted in every else [name for name in every if plain(name) == plain(wanted)][:1]
        if not names:
            raise work.mistake(f"no sheet {wanted!r}. Give --sheet one of: {', '.join(map(repr, every))}.")
    sheets = [sheet for name in names if (sheet := _surveyed(work, book, name))]
    if not sheets:
        raise work.mistake("the workbook is empty. Give a file of trip records.")
    best = max(sheets, key=lambda sheet: sheet.rank)
    alike = [sheet for sheet in sheets if set(map(plain, sheet.names)) == set(map(plain, best.names))]
    if len(sheets) > 1:
        listed = ", ".join(repr(sheet.name) for sheet in alike)
        read = (
            f"the sheet {listed}"
            if len(alike) == 1
            else f"the sheets {listed} as one, as their columns match"
        )
        work.note(f"read {read}. To pick a sheet, give --sheet NAME.")
    return alike


def _surveyed(work: Workspace, book: CalamineWorkbook, name: str) -> _Sheet | None:
    filled = ((at, row) for at, row in enumerate(_rows(book, name)) if any(row))
    rows = dict(islice(filled, MAX_TITLE_LINES))
    if not rows:
        return None
    best = max(rows, key=lambda at: header_score(work, rows[at], rows.get(at + 1, [])))
    names = rows[best][: max(at for at, cell in enumerate(rows[best]) if cell) + 1]
    return _Sheet(name, best, names, (*header_score(work, names, rows.get(best + 1, [])), len(rows)))


def _written(work: Workspace, book: CalamineWorkbook, sheets: list[_Sheet]) -> Path:
    file = work.folder / "sheets"
    order = [plain(name) for name in sheets[0].names]
    with file.open("w", encoding="utf-8", newline="") as text:
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(" ".join(name.split()) for name in sheets[0].names)
        for sheet in sheets:
            own = [plain(name) for name in sheet.names]
            positions = range(len(own)) if own == order else [own.index(name) for name in order]
            rows = islice(_rows(book, sheet.name), sheet.header_row + 1, None)
            writer.writerows([row[at] for at in positions] for row in rows)
    return file


def _rows(book: CalamineWorkbook, name: str) -> Iterator[list[str]]:
    sheet = book.get_sheet_by_name(name)
    for row in sheet.iter_rows() if sheet.start else ():
        yield [_text(cell) for cell in row]


def _text(cell: object) -> str:
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, float):
        # A fourth decimal shows that the point of 1.125 groups no thousands.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", f"{cell:.15g}")
    return str(cell).strip()
