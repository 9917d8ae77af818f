"""Counts the rows left out, by reason, and shows the first of each kind."""

from typing import NamedTuple

from rfifo.config.fields import MAX_EARNINGS
from rfifo.errors import UserError
from rfifo.trace.columns.cells import Cells
from rfifo.trace.pickups import unknown_pickup
from rfifo.trace.workspace import Workspace

_CHARACTERS_SHOWN = 60


class _Fault(NamedTuple):
    field: str
    column: str  # of `cells`
    need: str


_FAULTS = {
    "no_earnings": _Fault("earnings", "earnings_text", "an amount above 0"),
    "earnings_too_high": _Fault("earnings", "earnings_text", f"an amount up to {MAX_EARNINGS:,}"),
    "no_time": _Fault("time", "start_text", "a time such as 2024-03-01 16:15:00"),
    "stray_time": _Fault("time", "start_text", "a time near the other trips'"),
}


def count_skipped(work: Workspace, cells: Cells) -> dict[str, int]:
    """Stops if no row is a trip."""
    counts = dict(work.rows("SELECT skipped, count(*) FROM parsed GROUP BY skipped ORDER BY skipped"))
    kept = counts.pop(None, 0)
    (elsewhere,) = work.row("SELECT count(*) - (SELECT count(*) FROM parsed) FROM cells")
    counts = {"malformed": cells.malformed, "other_pickup": elsewhere, **counts}
    skipped = {reason: count for reason, count in counts.items() if count}
    if not kept:
        raise _nothing_kept(work, cells, skipped)
    for reason in _FAULTS:
        if reason in skipped:
            place, fault = _first(work, cells, reason)
            work.note(f"{place} is the first skipped as {reason}: {fault}.")
    return skipped


def _first(work: Workspace, cells: Cells, reason: str) -> tuple[str, str]:
    field, column, need = _FAULTS[reason]
    (number,) = work.row(f"SELECT min(number) FROM parsed WHERE skipped = '{reason}'")
    (text,) = work.row(f"SELECT coalesce({column}, '') FROM cells WHERE rowid = {number}")
    return f"row {number + 1}", f"{cells.names[field]!r} holds {text[:_CHARACTERS_SHOWN]!r}, not {need}"


def _nothing_kept(work: Workspace, cells: Cells, skipped: dict[str, int]) -> UserError:
    if not skipped:
        return work.mistake("there are no rows below the header. Give a file with trips in it.")
    if faults := [reason for reason in _FAULTS if reason in skipped]:
        commonest = max(faults, key=skipped.__getitem__)
        place, fault = _first(work, cells, commonest)
        hint = f"Fix the column, or name another with --column {_FAULTS[commonest].field}=NAME."
        return work.mistake(f"{fault}, and no other row is a trip either. {hint}", place)
    if "cancelled" in skipped:
        return work.mistake(f"{cells.names['status']!r} marks every trip as cancelled. Give another file.")
    if "other_pickup" in skipped:
        return unknown_pickup(work)
    return work.mistake("no row fits the header. Put quotes around cells that hold the delimiter.")
