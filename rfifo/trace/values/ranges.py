"""Cuts a range of times, such as 08:00-09:00, to its start. Its end would pass for an offset from UTC."""

import re
from collections.abc import Sequence

from rfifo.trace.workspace import Workspace, literal

_SAMPLE_ROWS = 10_000
_LONGEST_MINUTES = 6 * 60
# These patterns are read both by Python and by DuckDB.
_HALF = r" ?[ap]\.? ?m\.?"
_CLOCK = rf"\d\d?(?:[:.h]\d\d(?::\d\d)?(?:{_HALF})?|{_HALF})"
_START = rf"(?i)^(.*\d\.?[ ,T]+(?:{_CLOCK}))"
_DASH = r" ?(?:[-–—~〜]|to|bis) ?"
_DATED_END = rf"(?:{_DASH}|/)\d+[-/.]\d+[-/.]\d+\.?[ ,T]+{_CLOCK}"
_RANGE = rf"{_START}(?:{_DATED_END}|{_DASH}(?:{_CLOCK}))(?: ?(?:uhr|hrs?|h))? *$"
# What only an offset is: a short clock after one with seconds, with AM or PM, or in ISO 8601.
_OFFSET = r"(?i)(?:\d:\d\d:\d\d(?: ?[ap]m)?|\d ?[ap]m|\dT\d\d:\d\d) ?-\d\d?:\d\d *$"
_EITHER = r"(\d\d?):(\d\d) ?-(\d\d):(\d\d) *$"
# In 8:00-9:00 PM the start borrows its half of the day, and in 11:00-1:00 PM it has the other.
_ONE_HALF = rf"(?i)[ ,](\d\d?)[:.]\d\d{_DASH}(\d\d?)(?:[:.]\d\d)? ?([ap])\.? ?m\.? *$"


def cut_ranges(work: Workspace, column: str) -> None:
    """`column` is one of `cells`."""
    is_range = (
        f"regexp_matches({column}, {literal(_RANGE)}) AND NOT regexp_matches({column}, {literal(_OFFSET)})"
    )
    found = work.rows(f"SELECT {column} FROM (FROM cells LIMIT {_SAMPLE_ROWS}) WHERE {is_range}")
    texts = [text for (text,) in found]
    if not texts:
        return
    example = repr(texts[0][:60])
    if _are_offsets(texts):
        work.note(f"took {example} to end in an offset from UTC. If it is a range, write it with ' - '.")
        return
    hint = " If it ends in an offset from UTC, write the time with seconds."
    work.note(
        f"took {example} for a range, and read its start.{hint if re.search(_EITHER, texts[0]) else ''}"
    )
    start, end, half = (f"regexp_extract({column}, {literal(_ONE_HALF)}, {n})" for n in (1, 2, 3))
    first = f"coalesce(nullif(regexp_extract({column}, {literal(_START + _DATED_END)}, 1), ''), "
    first += f"regexp_extract({column}, {literal(_RANGE)}, 1))"
    work.run(f"""
        UPDATE cells SET {column} = {first} || CASE
            WHEN {half} = '' THEN ''
            WHEN (try_cast({start} AS INT) % 12 <= try_cast({end} AS INT) % 12) = (upper({half}) = 'A')
                THEN ' AM'
            ELSE ' PM' END
        WHERE {is_range}
    """)


def _are_offsets(texts: Sequence[str]) -> bool:
    """A range ends soon after it starts. An offset stays put, or moves by an hour in summer."""
    clocks = [found for text in texts if (found := re.search(_EITHER, text))]
    if len(clocks) <= len(texts) / 2:
        return False
    pairs = [(int(each[1]) * 60 + int(each[2]), int(each[3]) * 60 + int(each[4])) for each in clocks]
    starts, ends = (set(each) for each in zip(*pairs, strict=True))
    if any(end > 12 * 60 or end % 30 for end in ends):
        return False
    are_short = sum(0 < (end - start) % 1440 <= _LONGEST_MINUTES for start, end in pairs) >= 0.9 * len(pairs)
    return not are_short or (len(starts) > len(ends) == 1)
