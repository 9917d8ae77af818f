"""A pause, as drivers may see it: never who made it."""

from datetime import datetime
from typing import Any

from typing_extensions import TypedDict

from rfifo.dispatch.store.views.times import moment


class PauseInForce(TypedDict):
    """An operator has stopped new offers."""

    reason: str | None
    """The operator's reason, as free text."""
    since: datetime | None
    """When the pause began. Null if an older version made it."""
    close: bool
    """True if new joins are refused too."""
    freeze: bool
    """True if no driver's absence counts meanwhile."""


def pause_view(note: dict[str, Any]) -> PauseInForce:
    return {
        "reason": note.get("reason"),
        "since": moment(note["at"]) if "at" in note else None,
        "close": bool(note.get("close")),
        "freeze": bool(note.get("freeze")),
    }
