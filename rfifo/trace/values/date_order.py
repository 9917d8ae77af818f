"""Decides whether a file's dates start with the day, the month or the year."""

import re
from datetime import date, datetime

from rfifo.trace.columns.cells import Cells
from rfifo.trace.columns.names import plain
from rfifo.trace.options import DateOrder
from rfifo.trace.workspace import Workspace, literal

# Up to the end of the date, which a weekday or a time of day may come before.
_UP_TO_DATE = r"^(?:\d\d?:[\d:]+)?\D{0,12}?(\d\d?)([-/.]) ?(\d\d?|[A-Za-z]{3})[-/.] ?(\d\d(?:\d\d)?)"
_PORTAL_TIME = r"\d\d/\d\d/\d{4} \d\d:\d\d:\d\d [AP]M"
_PORTAL_COLUMNS = {"tripstarttimestamp", "tpeppickupdatetime", "lpeppickupdatetime"}
_MAX_DATES = 50_000
_EARLIEST_LIKELY_YEAR = 2010
# A file's dates lie close together, so the reading that spreads them this much wider is the wrong one.
_FAR_WIDER = 4

_Dates = dict[str, re.Match[str]]


def find_date_order(work: Workspace, cells: Cells) -> DateOrder:
    if work.options.date_order:
        return work.options.date_order
    # A clock that comes first is cut off, or there would be as many texts as moments.
    texts = work.rows(f"""
        SELECT DISTINCT
            regexp_replace(regexp_extract(start_text, '{_UP_TO_DATE}'), '^\\d\\d?:[\\d:]+', '') AS date
        FROM cells WHERE start_text[5] IS DISTINCT FROM '-' OR NOT starts_with(start_text, '20')
            OR start_text[3] = '-' ORDER BY date LIMIT {_MAX_DATES}
    """)
    dates = {text: found for (text,) in texts if text and (found := re.match(_UP_TO_DATE, text))}
    if _has_year_first(work, dates):
        return "ymd"
    numeric = {text: (int(found[1]), int(found[3])) for text, found in dates.items() if found[3].isdigit()}
    day_first = next((text for text, (one, two) in numeric.items() if 13 <= one <= 31 and two <= 12), None)
    month_first = next((text for text, (one, two) in numeric.items() if 13 <= two <= 31 and one <= 12), None)
    unclear = next((text for text, (one, two) in numeric.items() if one != two), None)
    hint = "Give --date-order dmy or --date-order mdy."
    if day_first and month_first:
        (row, text), (other_row, other) = (_first_with(work, each) for each in (day_first, month_first))
        problem = f"{text!r} has the day first, but {other!r} in row {other_row} has the month first."
        raise work.mistake(f"{problem} {hint}", f"row {row}")
    if month_first or unclear is None:
        return "mdy"
    if day_first:
        return "dmy"
    if all(dates[text][2] == "." for text in numeric):
        work.note("read the day first, as is usual in dates with dots. If not, give --date-order mdy.")
        return "dmy"
    row, text = _first_with(work, unclear)
    if plain(cells.names["time"]) in _PORTAL_COLUMNS and re.fullmatch(_PORTAL_TIME, text):
        work.note("read the month first, as the city's portal writes it. If not, give --date-order dmy.")
        return "mdy"
    raise work.mistake(f"{text!r} may have the day or the month first. {hint}", f"row {row}")


def _has_year_first(work: Workspace, dates: _Dates) -> bool:
    """Only a year of two digits leaves that open, as in 24-03-13."""
    if not dates or any(len(found[1]) != 2 or len(found[4]) != 2 for found in dates.values()):
        return False
    early, *others = (_read(dates, order) for order in ((1, 3, 4), (4, 3, 1), (4, 1, 3)))
    late = max(others, key=len)
    if not early or len(early) < len(late):
        return False
    if len(early) > len(late):
        is_first = True
    elif _span(early) or _span(late):
        is_first = _FAR_WIDER * _span(early) < _span(late)
    else:  # a single day, which is likelier to be recent
        is_first = next(iter(dates.values()))[2] == "-" and late[0].year + 5 <= early[0].year
    is_first &= min(early).year >= _EARLIEST_LIKELY_YEAR and max(early).year <= date.today().year + 1
    place, flag = ("first", "dmy or mdy") if is_first else ("last", "ymd")
    work.note(f"read {next(iter(dates))!r} with the year {place}. If not, give --date-order {flag}.")
    return is_first


def _read(dates: _Dates, groups: tuple[int, int, int]) -> list[date]:
    """Those that are dates if these groups are the year, the month and the day."""
    read = []
    for found in dates.values():
        year, month, day = found.group(*groups)
        try:
            read.append(
                datetime.strptime(f"{year} {month} {day}", "%y %m %d" if month.isdigit() else "%y %b %d")
            )
        except ValueError:
            continue
    return [moment.date() for moment in read]


def _span(dates: list[date]) -> int:
    return (max(dates) - min(dates)).days


def _first_with(work: Workspace, start: str) -> tuple[int, str]:
    row, text = work.row(f"""
        SELECT rowid + 1, start_text FROM cells
        WHERE ends_with(regexp_extract(start_text, '{_UP_TO_DATE}'), {literal(start)}) LIMIT 1
    """)
    return row, text
