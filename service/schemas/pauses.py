"""The body of a pause, and what operators see of one."""

import re
from datetime import datetime
from difflib import get_close_matches
from typing import Any

from pydantic import ConfigDict, Field
from typing_extensions import TypedDict

from rfifo.config.fields import MAX_TEXT_LENGTH, Text
from rfifo.dispatch.store.views import moment
from rfifo.service.schemas.any_body import AnyBody

_NAMES_A_SWITCH = re.compile(rb'"(close|freeze)"')
_MOST_KEYS_READ = 10
# By switch and its new setting.
_CHANGES = {
    ("close", True): "It is now closed to new joins too.",
    ("close", False): "Drivers may now join again.",
    ("freeze", True): "Its clocks of absence are now frozen too.",
    ("freeze", False): "Its clocks of absence now run again.",
}


class Pause(AnyBody):
    """A `reason` is cut to one line that fits. Other keys are ignored, as is a body that is no JSON object.

    In a pause of a paused queue, whatever is left out stays as it is.
    """

    model_config = ConfigDict(extra="allow")

    reason: Text | None = Field(None, examples=["The road to the terminals is closed"])
    """Free text, which is logged and shown as the queue's `pause_reason`."""
    close: bool | None = None
    """True also refuses new joins. Imports and restores still work."""
    freeze: bool | None = None
    """True also stops every clock of absence, for when heartbeats can't get through."""

    @classmethod
    def _must_be_valid(cls, body: bytes | bytearray) -> bool:
        """An operator who asks for a freeze must not be given a plain pause."""
        return bool(_NAMES_A_SWITCH.search(body))

    def warnings(self, earlier: dict[str, Any] | None) -> list[str]:
        """`earlier` is the note of the pause that was in force, if one was."""
        found = [] if earlier is None else [self._changes_to(earlier)]
        for key in list(self.model_extra or ())[:_MOST_KEYS_READ]:
            if meant := get_close_matches(key[:MAX_TEXT_LENGTH].lower(), ("close", "freeze"), 1):
                found.append(f"“{key}” was ignored. Did you mean “{meant[0]}”?")
        return found

    def _changes_to(self, earlier: dict[str, Any]) -> str:
        said = ["The queue was paused already."]
        if self.reason and earlier.get("reason", self.reason) != self.reason:
            said = [f"The queue was paused already, and this reason replaces “{earlier['reason']}”."]
        for (switch, is_on), change in _CHANGES.items():
            if getattr(self, switch) is is_on and (switch in earlier) != is_on:
                said.append(change)
        return " ".join(said)


class PauseNote(TypedDict):
    """Who paused the queue, when and why."""

    at: datetime
    """When the pause began."""
    by: str | None
    """The subject of the operator's token."""
    reason: str | None
    """The operator's reason, as free text."""
    close: bool
    """Whether it refuses new joins."""
    freeze: bool
    """Whether it stops every clock of absence."""


def pause_note(stored: dict[str, Any]) -> PauseNote:
    return {
        "at": moment(stored["at"]),
        "by": stored.get("by"),
        "reason": stored.get("reason"),
        "close": "close" in stored,
        "freeze": "freeze" in stored,
    }
