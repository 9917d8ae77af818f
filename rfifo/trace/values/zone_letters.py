"""Finds the offsets that a file means by letters such as CDT, in the database of time zones."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo, available_timezones

from rfifo.trace.workspace import Workspace

# They go first where letters have several meanings.
_LIKELIEST = ("America/Chicago", "America/Los_Angeles", "Asia/Kolkata")


def offsets_of(work: Workspace, used: list[str]) -> dict[str, int]:
    """In minutes. A zone that has more of the file's letters is likelier: IST beside GMT is Irish."""
    known = available_timezones() if used else set()
    zones = {name: _seasons(name) for name in (*_LIKELIEST, *sorted(known)) if name in known}
    shared = {name: len(seasons.keys() & used) for name, seasons in zones.items()}
    offsets, advice = {}, "If that is wrong, write an offset such as +05:30 in its place."
    for letters in used:
        having = [name for name in zones if letters in zones[name]]
        if not having:
            work.note(f"{letters} gives no known offset, so its times were taken as UTC. {advice}")
            continue
        best = max(having, key=shared.__getitem__)
        offsets[letters] = zones[best][letters]
        if any(shared[name] == shared[best] and zones[name][letters] != offsets[letters] for name in having):
            work.note(f"{letters} may mean several zones, and was read as in {best}. {advice}")
    return offsets


def _seasons(name: str) -> dict[str | None, int]:
    moments = (datetime(datetime.now().year, month, 15, tzinfo=ZoneInfo(name)) for month in (1, 7))
    return {at.tzname(): (at.utcoffset() or timedelta()) // timedelta(minutes=1) for at in moments}
