"""Joins a date and a time of day that have a column each."""

import re

from rfifo.trace.columns.samples import Column
from rfifo.trace.workspace import Workspace

_NUMBER = r"'\s*\d{1,6}([.,]\d+)?\s*'"
_VALUE = "try_cast(replace(clock, ',', '.') AS DOUBLE)"
# For each way to write a time of day as a number, its seconds since midnight.
_SECONDS = {
    "a part of a day": f"{_VALUE} * 86400",
    "hours": f"{_VALUE} * 3600",
    "hours.minutes": f"floor({_VALUE}) * 3600 + round({_VALUE} % 1 * 100) * 60",
    "HHMM": f"floor({_VALUE} / 100) * 3600 + {_VALUE} % 100 * 60",
    "HHMMSS": f"floor({_VALUE} / 10000) * 3600 + floor({_VALUE} / 100) % 100 * 60 + {_VALUE} % 100",
}


def define_with_date(work: Workspace, clocks: Column) -> None:
    """`with_date(day, clock)` is one text for `moment` to read. A clock that has a date keeps it."""
    from_number = "clock"
    if clocks.is_numeric and clocks.usual < 240_000 and not clocks.holds_bare_dates:
        form = _numeric_form(clocks)
        work.note(f"read {clocks.name!r} as a time of day in {form}. If not, give --column time=NAME.")
        # Never the bare number, which would be read as seconds since 1970.
        seconds = f"round({_SECONDS[form]})::BIGINT"
        from_number = f"""date_part_of(day)
            || printf(' %02d:%02d:%02d', {seconds} // 3600, {seconds} // 60 % 60, {seconds} % 60)"""
    work.run(rf"""
        CREATE OR REPLACE MACRO date_part_of(day) AS CASE
            WHEN length(day) = 10 THEN day
            WHEN regexp_full_match(day, '\s*[345]\d{{4}}(\.0+)?\s*')
                THEN (DATE '1899-12-30' + try_cast(try_cast(day AS DOUBLE) AS INT))::VARCHAR
            ELSE regexp_replace(day, '[T ]\d\d?:\d\d.*$| 00\.00(\.00)?$', '') END;
        CREATE OR REPLACE MACRO with_date(day, clock) AS CASE
            WHEN regexp_matches(clock, '^\s*\d\d?:') THEN date_part_of(day) || ' ' || clock
            WHEN regexp_full_match(clock, {_NUMBER}) THEN {from_number}
            WHEN regexp_matches(clock, '(?i)^\s*\d\d?( ?[h時]|\.\d\d(\.\d\d)?\s*([a-z. ]*)$| ?[ap]\.? ?m)')
                THEN date_part_of(day) || ' ' || clock
            WHEN regexp_matches(clock, '^\s*\d\d?\.\d\d ?([-–—~]|to|bis) ?\d\d?\.\d\d\b')
                THEN date_part_of(day) || ' ' || clock
            WHEN regexp_matches(clock, '^(1899-12-3.|1900-01-01|1970-01-01)[T ]')
                THEN date_part_of(day) || ' ' || clock[12:]
            ELSE clock END;
    """)


def _numeric_form(clocks: Column) -> str:
    highest = max(clocks.numbers)
    # Just after midnight, only the zeros in front show the form.
    padded = max((len(cell) for cell in clocks.cells if re.fullmatch(r"0\d+", cell)), default=0)
    if highest > 2400 or padded == len("HHMMSS"):
        return "HHMMSS"
    if highest > 24 or padded == len("HHMM"):
        return "HHMM"
    fractions = [found[1] for cell in clocks.cells if (found := re.search(r"[.,](\d+)", cell))]
    if highest < 1 and not all(len(digits) == 2 and digits < "6" for digits in fractions):
        return "a part of a day"
    are_minutes = all(len(digits) <= 2 and digits < "6" for digits in fractions)
    return "hours.minutes" if fractions and are_minutes else "hours"
