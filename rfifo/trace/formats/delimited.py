"""Loads CSV and TSV files."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, islice, product, repeat
from pathlib import Path

import duckdb

from rfifo.trace.columns.cells import Cells, store_cells
from rfifo.trace.columns.doubts import Layout
from rfifo.trace.columns.matching import find_layout
from rfifo.trace.columns.samples import SAMPLE_ROWS, Column, sampled
from rfifo.trace.formats.header import MAX_TITLE_LINES, header_score
from rfifo.trace.workspace import Workspace, file_literal, literal

_DELIMITERS = ",;\t|"
_MAX_LINE_CHARACTERS = 100_000
_LINES_BETWEEN_REPORTS = 2_000_000


@dataclass(frozen=True)
class _Header:
    line: int  # its last, as a name may be wrapped
    delimiter: str
    columns: list[Column]


def load_delimited(work: Workspace, file: Path) -> Cells:
    header = _find_header(work, file)
    layout = find_layout(work, header.columns)
    if header.line == 1:
        # DuckDB is several times faster than the csv module, but only exact about regular files.
        with suppress(duckdb.InvalidInputException):
            return _load(work, file, header, layout)
    regular = work.folder / "regular"
    malformed = _rewrite(work, file, header, regular)
    return replace(_load(work, regular, header, layout), malformed=malformed)


def _find_header(work: Workspace, file: Path) -> _Header:
    """The earliest line that is most like a header, under the delimiter that makes it most so."""
    with file.open(encoding="utf-8") as text:
        every_line = iter(lambda: text.readline(_MAX_LINE_CHARACTERS), "")
        lines = list(islice(every_line, MAX_TITLE_LINES + SAMPLE_ROWS))

    def score(start: int, delimiter: str) -> tuple[int, ...]:
        (_, names), (_, below) = islice(chain(_rows(lines[start:], delimiter), repeat((0, []))), 2)
        return header_score(work, names, below)

    start, delimiter = max(
        product(range(len(lines))[:MAX_TITLE_LINES], _DELIMITERS), key=lambda at: score(*at)
    )
    (height, names), *rows = list(_rows(lines[start:], delimiter)) or [(1, [])]
    return _Header(start + height, delimiter, sampled(names, (row for _, row in rows)))


def _rows(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each with the number of its last line."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    with suppress(csv.Error):  # a quote that runs on for too long
        for row in reader:
            yield reader.line_num, [cell.strip() for cell in row]


def _load(work: Workspace, file: Path, header: _Header, layout: Layout) -> Cells:
    columns = [f"c{position}" for position in range(len(header.columns))]
    time = layout["time"][0]
    heading = literal(header.columns[time].name)
    source = f"""
        read_csv({file_literal(file)}, auto_detect = false, header = true, strict_mode = true,
                 delim = {literal(header.delimiter)}, quote = '"', escape = '"', compression = 'none',
                 hive_partitioning = false, columns = {dict.fromkeys(columns, "VARCHAR")})
        WHERE CASE WHEN c{time} >= '0' AND c{time} < ':' THEN true
                   WHEN trim(c{time}) = {heading} THEN false  -- joined files' headers
                   ELSE regexp_matches(concat({", ".join(columns)}), '[^\\s\\pZ]') END
    """
    cells = store_cells(work, header.columns, layout, columns.__getitem__, source)
    return replace(cells, delimiter=header.delimiter)


def _rewrite(work: Workspace, file: Path, header: _Header, regular: Path) -> int:
    """Copies the rows at the header's width and with one kind of line end. Counts those left out."""
    width, delimiter = len(header.columns), re.escape(header.delimiter)
    cell = f'(?:"[^"\n]*+"|[^"\n{delimiter}]*+)'
    is_regular = re.compile(f"(?:{cell}{delimiter}){{{width - 1}}}{cell}\n").fullmatch
    malformed = 0
    with file.open(encoding="utf-8") as text, regular.open("w", encoding="utf-8", newline="") as copy:
        writer = csv.writer(copy, delimiter=header.delimiter, lineterminator="\n")
        writer.writerow(range(width))
        lines = islice(enumerate(text, 1), header.line, None)
        for number, line in lines:
            if number % _LINES_BETWEEN_REPORTS == 0:
                work.progress(f"tidying irregular rows, at line {number:,}")
            if len(line) < _MAX_LINE_CHARACTERS and is_regular(line):
                copy.write(line)
                continue
            row = _split(work, header, number, chain([line], (later for _, later in lines)))
            if row is not None and not any(extra.strip() for extra in row[width:]):
                # Spreadsheets leave out, or add, empty cells at the end of a row.
                writer.writerow((row + [""] * width)[:width])
                continue
            if not malformed:
                work.note(f"line {number} is the first skipped as malformed: it doesn't fit the header.")
            malformed += 1
    return malformed


def _split(work: Workspace, header: _Header, number: int, lines: Iterator[str]) -> list[str] | None:
    """The cells of the row that starts at that line, or None if its quotes make no sense."""
    reader = csv.reader(lines, delimiter=header.delimiter, skipinitialspace=True, strict=True)
    try:
        return next(reader)
    except csv.Error as error:
        if reader.line_num > 1:  # the rows that the quote swallowed can't be counted
            raise work.mistake("a quote is never closed. Close or remove it.", f"line {number}") from error
        return None
