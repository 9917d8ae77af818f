"""Finds the rows that a column of statuses calls cancelled. They are left out only when it is named."""

import re
from collections.abc import Mapping, Sequence

from rfifo.trace.columns.names import plain
from rfifo.trace.columns.samples import Column
from rfifo.trace.workspace import Workspace, literal

STATUS = "status"

_OF_TRIP = "(trip|ride|order|booking|job|request)?"
_NAMES_A_STATUS = re.compile(f"{_OF_TRIP}(status|outcome)|(trip|ride|order|booking|job)state")
_MAY_NAME_A_STATUS = re.compile(r"stat(us|e|ut|o)|estado|result|outcome|type")
_NAMES_A_FLAG = re.compile(f"(is|was)?{_OF_TRIP}(cancell?ed|noshow|nodemand)(flag)?")
# Read both by Python and by DuckDB.
_CANCELLED = (
    r"(?i)cancel|no.?show|not.?show|reject|declin|unfulfil"
    r"|abort|void|fail|expired|storn|ann?ul|キャンセル|取消"
)
_YES = r"(?i)^\s*(1(\.0)?|t|true|y|yes|x|.*cancel.*)\s*$"
_VALUES_SHOWN = 4


def find_status(columns: Sequence[Column], free: Sequence[int]) -> int | None:
    names = {at: plain(columns[at].name) for at in free}
    telling = [
        at
        for at, name in names.items()
        if _MAY_NAME_A_STATUS.search(name) and any(re.search(_CANCELLED, cell) for cell in columns[at].cells)
    ]
    named = [at for at, name in names.items() if _NAMES_A_STATUS.fullmatch(name)]
    flags = [at for at, name in names.items() if _NAMES_A_FLAG.fullmatch(name)]
    return next(iter([at for at in named if at in telling] + flags + named + telling), None)


def is_left_out(work: Workspace, names: Mapping[str, str]) -> str:
    """A condition on `cells`."""
    return _is_cancelled(names[STATUS]) if STATUS in work.options.columns else "false"


def check_statuses(work: Workspace, names: Mapping[str, str]) -> None:
    """Says what the rows that count as trips have for a status, if not all may be trips."""
    if (name := names.get(STATUS)) is None:
        return
    kept = "FROM cells WHERE rowid IN (SELECT number FROM parsed WHERE skipped IS NULL)"
    count, example = work.row(f"SELECT count(*), mode(status_text) {kept} AND {_is_cancelled(name)}")
    if count:
        work.warn(
            f"{name!r} marks {count:,} of the trips as cancelled, with {example[:40]!r}. "
            f"They still count. To leave them out, give --column status={name!r}."
        )
        return
    values = work.rows(f"""
        SELECT lower(trim(status_text)) AS status {kept} AND status <> ''
        GROUP BY status ORDER BY count(*) DESC, status LIMIT {_VALUES_SHOWN}
    """)
    if len(values) > 1:
        listed = ", ".join(repr(value[:40]) for (value,) in values)
        work.note(f"{name!r} has values such as {listed}, and all count as trips. Take out any that are not.")


def _is_cancelled(name: str) -> str:
    pattern = _YES if _NAMES_A_FLAG.fullmatch(plain(name)) else _CANCELLED
    return f"regexp_matches(status_text, {literal(pattern)})"
