"""Decides whether the mark in a duration such as `2,100 s` groups thousands or starts decimals."""

import math
import re
from statistics import median

from rfifo.trace.workspace import Workspace

_MAX_TEXTS = 10_000
_USUAL_MINUTES = 30
_MINUTES_IN = {"ms": 1 / 60_000, "s": 1 / 60, "h": 60, "d": 1440}
_MARKED = re.compile(r"(\d+(?:[.,]\d+)+)\s*(ms|std|\w)?")
_UNCLEAR = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_OTHER = {".": ",", ",": "."}


def without_groups(work: Workspace) -> str:
    """The SQL for a duration's `text`, less the marks and spaces that group its digits."""
    return rf"regexp_replace(text, '[{_group_mark(work)}\pZ](\d{{3}})', '\1', 'g')"


def _group_mark(work: Workspace) -> str:
    texts = work.rows(f"""
        SELECT text FROM (SELECT DISTINCT duration_text AS text FROM cells)
        WHERE regexp_matches(text, '\\d[.,]\\d') AND NOT is_plain(text) AND NOT contains(text, ':')
        ORDER BY hash(text) LIMIT {_MAX_TEXTS}
    """)
    numbers = [(text, *found) for (text,) in texts for found in _MARKED.findall(text.lower())]
    if not numbers:
        return ""
    if work.options.decimal:
        return "," if work.options.decimal == "point" else "."
    shown = {_shown_by(number) for _, number, _ in numbers if not _UNCLEAR.fullmatch(number)}
    unclear = sorted(each for each in numbers if _UNCLEAR.fullmatch(each[1]))
    if len(shown) == 1:
        return shown.pop()
    if not unclear:
        return ""
    # The two readings are a thousand times apart, so only one is a trip's length.
    as_decimals = median(
        float(number.replace(",", ".")) * _MINUTES_IN.get("h" if unit == "std" else unit, 1)
        for _, number, unit in unclear
    )
    is_group = as_decimals * math.sqrt(1000) < _USUAL_MINUTES
    text, number, _ = unclear[0]
    group = number[-4] if is_group else _OTHER[number[-4]]
    role, flag = "group thousands" if is_group else "start decimals", "comma" if group == "," else "point"
    work.note(f"took the mark in {text[:60]!r} to {role}. If not, give --decimal {flag}.")
    return group


def _shown_by(number: str) -> str:
    """The mark that groups digits, by a number that can be read in only one way."""
    *others, last = re.findall(r"[.,]", number)
    return last if last in others else _OTHER[last]
