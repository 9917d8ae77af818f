"""Checks what the columns' names suggested against their cells, and says what it decided."""

import re
from collections.abc import Sequence

from rfifo.trace.columns.clues import NOT_THE_START, likeliest
from rfifo.trace.columns.names import DURATION_FIELDS, FIELD_OF, hour_beside, meaning, plain, words_of
from rfifo.trace.columns.samples import Column
from rfifo.trace.workspace import Workspace

# The positions of each field's columns. `pickup` may have several, `time` an hour and a minute,
# and `date` a year, a month and a day.
Layout = dict[str, list[int]]

_REQUEST = re.compile(r"request|book|order|creat")
_NAMES_A_CLOCK = re.compile(r"time|hour|\bhr\b|clock|hhmm|zeit|heure|hora|\bora\b|tid|klo")
# A fare below this share of the total is only a part of it. Tips and tolls never add so much.
_PART_OF_TOTAL = 0.5
_NAMES_A_BASE = re.compile("base(?!passenger)|basic|initial")
_ADDS_TO_BASE = re.compile(
    "surge|multipl|boost|^final|(distance|time|km|mile|minute)(fare|charge|cost|amount)"
)


def guess(work: Workspace, columns: Sequence[Column], layout: Layout, field: str, least: float = 0) -> None:
    """Gives a field that has no column the likeliest of those left, whose usual number is at least this."""
    names = [column.name for column in columns]
    strangers = (at for at in unused(columns, layout) if meaning(names[at]).spelling not in FIELD_OF)
    among = [at for at in strangers if columns[at].usual >= least and hour_beside(names[at], names) is None]
    if field not in layout and (at := likeliest(field, columns, among)) is not None:
        unit = meaning(columns[at].name).unit
        layout[unit if field == "duration" and unit in DURATION_FIELDS else field] = [at]
        if field != "total":
            work.note(f"took {columns[at].name!r} for {field}. If not, give --column {field}=NAME.")


def settle_time(work: Workspace, columns: Sequence[Column], layout: Layout) -> None:
    """Leaves `time` alone as a whole moment, or as a time of day beside `date`."""
    _move_length_of_time(work, columns, layout)
    if "time" not in layout and "date" in layout:
        layout["time"] = layout.pop("date")
    _find_date_in_parts(work, columns, layout)
    guess(work, columns, layout, "time")
    if "time" not in layout:
        return
    time = columns[layout["time"][0]]
    if time.holds_bare_dates:
        _find_clock(work, columns, layout)
    elif time.holds_clocks:
        guess(work, columns, layout, "date")
    time = columns[layout["time"][0]]
    if "date" in layout and time.is_numeric:
        _find_minute(work, columns, layout)
    for field in ("minutes", "seconds", "end", "duration"):
        if not layout.keys() & {"end", *DURATION_FIELDS}:
            guess(work, columns, layout, field)
    if _REQUEST.search(plain(time.name)) and "end" in layout and not layout.keys() & DURATION_FIELDS:
        work.note(
            f"durations run from {time.name!r}, so they include the rider's wait. "
            "If the trip's start has a column, give --column time=NAME."
        )


def settle_earnings(work: Workspace, columns: Sequence[Column], layout: Layout) -> None:
    """A total may include tips and tolls, so it is taken only where the fare is missing or is a part."""
    guess(work, columns, layout, "total")
    total = columns[layout["total"][0]] if "total" in layout else Column("", ())
    guess(work, columns, layout, "earnings", least=_PART_OF_TOTAL * total.usual)
    totals = layout.pop("total", None)
    if "earnings" in work.options.columns or not (totals or "earnings" in layout):
        return
    fare = columns[layout.get("earnings", totals or [])[0]]
    is_base = bool(_NAMES_A_BASE.search(plain(fare.name)))
    added = next((each.name for each in columns if _ADDS_TO_BASE.search(plain(each.name))), None)
    is_part = (
        meaning(fare.name).unit == meaning(total.name).unit and fare.usual < _PART_OF_TOTAL * total.usual
    )
    is_fixed = len(set(fare.numbers)) == 1 < len(set(total.numbers))
    if totals and (fare is total or (is_base and (is_part or is_fixed or added))):
        layout["earnings"] = totals
        why = (
            "" if fare is total else f", as {fare.name!r} looks like a flag fall or another part of the fare"
        )
        work.note(
            f"took {total.name!r} for earnings{why}. It may include tips and tolls. "
            "For another column, give --column earnings=NAME."
        )
    elif is_part or (is_base and added):
        sign = f"is usually less than half of {total.name!r}" if is_part else f"may leave out {added!r}"
        work.warn(
            f"{fare.name!r} {sign}, so it may be a flag fall or another part of the fare. "
            f"If so, give --column earnings={repr(total.name) if totals else 'NAME'}."
        )
    elif totals and (is_base or added):
        work.note(f"took {fare.name!r} for earnings. For the total, give --column earnings={total.name!r}.")


def _move_length_of_time(work: Workspace, columns: Sequence[Column], layout: Layout) -> None:
    """`Time` beside a whole moment is the trip's length. So is `Trip Time`, unless a date lacks its clock."""
    date = columns[layout["date"][0]] if "date" in layout else None
    if date and date.holds_dates and not date.holds_bare_dates and "time" in layout:
        time = columns[layout["time"][0]]
        is_given = work.options.columns.keys() & {"time", "date"}
        if not is_given and (time.holds_lengths or (time.holds_clocks and _differ(date, time))):
            layout["time"] = layout.pop("date")
            work.note(f"took {date.name!r} for the start. If not, give --column time=NAME.")
    if "time" in layout and not layout.keys() & DURATION_FIELDS:
        for at in unused(columns, layout):
            spelling, unit = meaning(columns[at].name)
            if spelling == "time" and columns[at].holds_lengths:
                layout[unit if unit in DURATION_FIELDS else "duration"] = [at]
                work.note(f"took {columns[at].name!r} for the duration. If not, give --column duration=NAME.")
                break
    if "duration" in layout and "duration" not in work.options.columns:
        length = columns[layout["duration"][0]]
        if not plain(length.name).endswith(("triptime", "ridetime")):
            return
        if "time" not in layout and date and date.holds_bare_dates and _is_time_of_day(length):
            layout["time"] = layout.pop("duration")
            work.note(f"took {length.name!r} for the time of day. If not, give --column duration=NAME.")
        elif length.holds_dates:
            layout.setdefault("time", layout.pop("duration"))
        elif {"pulocationid", "driverpay"} <= {plain(column.name) for column in columns}:
            layout["seconds"] = layout.pop("duration")  # as New York publishes it


def _differ(date: Column, time: Column) -> bool:
    return not any(clock[:4] in moment for moment, clock in zip(date.cells, time.cells, strict=False))


def _is_time_of_day(column: Column) -> bool:
    return column.holds_clocks and not column.is_numeric and column.usual >= 3 and max(column.numbers) < 25


def _find_clock(work: Workspace, columns: Sequence[Column], layout: Layout) -> None:
    clocks = [at for at in unused(columns, layout) if _is_clock(columns[at])]
    clocks.sort(key=lambda at: (columns[at].is_numeric, bool(_REQUEST.search(plain(columns[at].name)))))
    if clocks:
        layout["date"], layout["time"] = layout["time"], clocks[:1]
        work.note(f"took {columns[clocks[0]].name!r} for the time of day. If not, give --column time=NAME.")


def _find_date_in_parts(work: Workspace, columns: Sequence[Column], layout: Layout) -> None:
    free = {plain(columns[at].name): at for at in unused(columns, layout)}
    parts = [free[part] for part in ("year", "month", "day") if part in free]
    clocks = layout.get("time") or [at for at in free.values() if _is_clock(columns[at])][:1]
    if "date" in layout or len(parts) < 3 or not clocks or not all(columns[at].is_numeric for at in parts):
        return
    clock = columns[clocks[0]]
    if columns[parts[0]].usual > 1900 and (clock.holds_clocks or (clock.is_numeric and clock.usual < 2400)):
        layout["date"], layout["time"] = parts, clocks
        named = ", ".join(repr(columns[at].name) for at in parts)
        work.note(f"took {named} and {clock.name!r} for the start. If not, give --column time=NAME.")


def _find_minute(work: Workspace, columns: Sequence[Column], layout: Layout) -> None:
    names = [column.name for column in columns]
    for at in unused(columns, layout):
        if [hour_beside(names[at], names)] == layout["time"] and words_of(names[at])[-1].startswith("min"):
            layout["time"].append(at)
            work.note(f"took {names[at]!r} for the minute of the hour. If not, give --column minutes=NAME.")


def _is_clock(column: Column) -> bool:
    words = " ".join(words_of(column.name))
    if re.search(NOT_THE_START, words) or not column.cells:
        return False
    if column.is_numeric:  # 8.15 is as likely a distance
        return bool(_NAMES_A_CLOCK.search(words)) and column.usual < 240_000
    return column.holds_clocks and column.usual < 25


def unused(columns: Sequence[Column], layout: Layout) -> list[int]:
    used = {position for positions in layout.values() for position in positions}
    return [position for position in range(len(columns)) if position not in used]
