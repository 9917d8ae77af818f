"""Tells a header from the titles and totals above it."""

import re
from collections.abc import Sequence

from rfifo.trace.columns.matching import known_fields
from rfifo.trace.workspace import Workspace

MAX_TITLE_LINES = 50

_VALUE = re.compile(r"\W{0,3}\d[\d\W]*([T ]\d[\d\W]*\w{0,3})?|.*\b(19|20)\d\d\b.*")


def header_score(work: Workspace, cells: Sequence[str], below: Sequence[str]) -> tuple[int, ...]:
    """Higher is likelier. A title such as `From,2024-03-01,To,2024-03-31` has known words, but values too."""
    fields = known_fields(cells, work.options.columns)
    values = sum(bool(_VALUE.fullmatch(cell[:100])) for cell in cells)
    has_needed = bool(fields & {"time", "date"} and fields & {"earnings", "total"})
    # A single known word may as well be in a title or a cell.
    known = len(fields) - values if len(fields) - values >= 2 else 0
    words = sum(any(map(str.isalpha, cell)) for cell in cells) - values
    has_values_below = any(re.search(r"\d", cell) for cell in below)
    return known > 0 and has_needed, known, has_values_below if known else 0, words
