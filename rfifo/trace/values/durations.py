"""Reads durations: plain numbers, clocks such as 1:20:00, words such as 1 hr 20 min, and ISO 8601."""

import re

from rfifo.trace.columns.cells import Cells
from rfifo.trace.columns.names import DURATION_FIELDS, meaning
from rfifo.trace.values.numbers import marks_in
from rfifo.trace.workspace import Workspace, literal

_MINUTES_IN = {"days": 1440, "hours": 60, "minutes": 1, "seconds": 1 / 60, "milliseconds": 1 / 60_000}
# A median below each bound makes sense only in that unit. Spreadsheets count in days.
_UNIT_BELOW = {0.1: "days", 2: "hours", 180.001: "minutes", 36_000: "seconds", float("inf"): "milliseconds"}
# Few trips last this many hours, so a clock that usually starts so high starts with minutes.
_TOO_MANY_HOURS = 4
_SAMPLE_ROWS = 100_000

_N = r"(\d+(?:[.,]\d+)?)"
_GAP = r"(?:[\s\pZ,.:]|and)*"
_CLOCK = (
    r"^\s*(?:(\d+)(?: days?,? |\.))?(\d+):(\d\d(?:[.,]\d+)?)(?::(\d\d(?:[.,]\d+)?))?\s*(?:h|hrs?|mins?)?\s*$"
)
_WORDS = (
    rf"^\s*p?(?:{_N}\s*(?:days?|d){_GAP})?t?"
    rf"(?:{_N}\s*(?:hours?|hrs?|h|std|stunden?|heures?|horas?|時間|小时){_GAP})?"
    rf"(?:{_N}\s*(?:minut[a-z]*|mins?|mn|m|['′’]|分钟?){_GAP})?"
    rf"(?:{_N}\s*(?:se[ckg][a-z]*|s|\x22|''|″|秒){_GAP})?"
    rf"(?:{_N}\s*ms)?(\d\d?)?\s*$"
)


def define_duration(work: Workspace, cells: Cells, mark: str) -> None:
    """`duration(text)` is in minutes, or NULL."""
    field = next((field for field in DURATION_FIELDS if field in cells.names), None)
    work.run(f"""
        CREATE MACRO part(text, pattern, n) AS
            try_cast(replace(regexp_extract(lower(text), pattern, n), ',', '.') AS DOUBLE);
        CREATE MACRO is_plain(text) AS regexp_full_match(text, '[\\d.,eE+\\s\\pZ]+|[\\d.]+e-\\d+');
        CREATE VIEW some_durations AS
            SELECT duration_text AS text FROM cells WHERE text IS NOT NULL LIMIT {_SAMPLE_ROWS};
    """)
    unit = _unit_of_numbers(work, cells, mark) if field == "duration" else field or "minutes"
    as_number = f"amount(text, {mark}) / {1 / _MINUTES_IN[unit]}"
    # The other forms take longer to compile than a small file takes to read.
    if not work.rows(
        "FROM (SELECT DISTINCT duration_text AS text FROM cells) WHERE NOT is_plain(text) LIMIT 1"
    ):
        work.run(f"CREATE MACRO duration(text) AS {as_number}")
        return
    days, first, second, third = (f"part(text, {literal(_CLOCK)}, {n})" for n in range(1, 5))
    short = f"{first} + {second} / 60" if field and _starts_with_minutes(work, cells, field) else None
    in_hours = f"coalesce({days}, 0) * 1440 + {first} * 60 + {second} + coalesce({third}, 0) / 60"
    ungrouped = rf"regexp_replace(text, '[{_group_mark(work)}\pZ](\d{{3}})', '\1', 'g')"
    *parts, rest = (f"part({ungrouped}, {literal(_WORDS)}, {n})" for n in range(1, 7))
    in_words = " + ".join(
        f"coalesce({part}, 0) * {size}" for part, size in zip(parts, _MINUTES_IN.values(), strict=True)
    )
    # A last number with no unit is in the next smaller one, as in 1h20.
    in_words += f" + coalesce({rest}, 0) / CASE WHEN {parts[2]} IS NULL THEN 1 ELSE 60 END"
    work.run(f"""
        CREATE MACRO duration(text) AS CASE
            WHEN is_plain(text) THEN {as_number}
            WHEN {third} IS NOT NULL THEN {in_hours}
            WHEN {first} IS NOT NULL THEN {short or in_hours}
            ELSE {in_words} END
    """)


def _group_mark(work: Workspace) -> str:
    """The mark that groups digits in a duration with a unit, such as `2,100 s`."""
    number = r"regexp_extract(duration_text, '^[^:]*?(\d+([.,]\d+)+)\s*[\pL''′’][^:]*$', 1)"
    shown, unclear = ({work.options.decimal}, None) if work.options.decimal else marks_in(work, number)
    if len(shown) == 1:
        return "," if shown == {"point"} else "."
    if unclear is None:
        return ""
    (text,) = work.row(f"SELECT min(duration_text) FROM cells WHERE {number} = {literal(unclear)}")
    # No trip lasts a thousand minutes, or two seconds.
    is_group = bool(re.match(r"(?i)\s*(ms|s(?!t))", text.partition(unclear)[2]))
    group = "," if ("," in unclear) == is_group else "."
    role, flag = "group thousands" if is_group else "start decimals", "comma" if group == "," else "point"
    work.note(f"took the mark in {text[:60]!r} to {role}. If not, give --decimal {flag}.")
    return group


def _unit_of_numbers(work: Workspace, cells: Cells, mark: str) -> str:
    (usual,) = work.row(f"""
        SELECT median(nullif(amount(text, {mark}), 0)) FROM some_durations WHERE is_plain(text)
    """)
    if usual is None:
        return "minutes"
    unit = next((unit for bound, unit in _UNIT_BELOW.items() if usual < bound), "minutes")
    name, other = cells.names["duration"], "seconds" if unit == "minutes" else "minutes"
    work.note(f"took {name!r} to be in {unit}. If not, name its unit, as in --column {other}={name!r}.")
    return unit


def _starts_with_minutes(work: Workspace, cells: Cells, field: str) -> bool:
    """Whether 35:20 is minutes and seconds, and not hours and minutes."""
    name = cells.names[field]
    if field in ("hours", "seconds") and field in work.options.columns:
        return field == "seconds"
    if (unit := meaning(name).unit) in ("mm:ss", "h:mm"):
        return unit == "mm:ss"
    first, third = (f"part(text, {literal(_CLOCK)}, {n})" for n in (2, 4))
    usual, example, has_longer = work.row(f"""
        SELECT median(first) FILTER (third IS NULL), max(text) FILTER (third IS NULL), count(third) > 0
        FROM (SELECT text, {first} AS first, {third} AS third FROM some_durations WHERE contains(text, ':'))
        WHERE first IS NOT NULL
    """)
    if usual is None:
        return False
    is_minutes = bool(usual >= (1 if has_longer else _TOO_MANY_HOURS))
    form, other = ("minutes and seconds", "hours") if is_minutes else ("hours and minutes", "seconds")
    work.note(f"read a duration such as {example!r} as {form}. If not, give --column {other}={name!r}.")
    return is_minutes
