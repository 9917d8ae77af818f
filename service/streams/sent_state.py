"""Tells news from a state in which only time has passed."""

from collections.abc import Mapping
from typing import Any

State = Mapping[str, Any]

# An app counts down by itself. It is told again only if it would be further off than this.
_DRIFT_SECONDS = 2.0


class SentState:
    """The state that a stream's app has."""

    def __init__(self) -> None:
        self._latest: State | None = None
        self._facts: State | None = None
        self._countdowns: list[float | None] = []
        self._sent_at = 0.0

    def take(self, state: State, now: float) -> bool:
        """Returns whether the state is news, which must then be sent."""
        if state is self._latest:
            return False
        self._latest = state
        facts, countdowns = _split(state)
        if facts == self._facts and all(
            _is_foreseen(sent, left, now - self._sent_at)
            for sent, left in zip(self._countdowns, countdowns, strict=True)
        ):
            return False
        self._facts, self._countdowns, self._sent_at = facts, countdowns, now
        return True


def _split(state: State) -> tuple[State, list[float | None]]:
    """An offer's countdown is left out, since nothing moves its end."""
    offers = state.get("offers") or filter(None, [state["offer"]])
    open_offers = [(offer["offer_id"], offer["accepted"], offer["decline_counts"]) for offer in offers]
    facts: dict[str, Any] = {**state, "offer": None, "offers": open_offers}
    countdowns = [facts.pop("grace_seconds_left", None), facts.pop("break_seconds_left", None)]
    if trip := facts.get("trip"):
        facts["trip"] = {**trip, "release_seconds_left": None}
        countdowns.append(trip["release_seconds_left"])
    return facts, countdowns


def _is_foreseen(sent: float | None, left: float | None, seconds_since: float) -> bool:
    """A countdown may also stand still, as it does in a frozen queue."""
    if sent is None or left is None or sent == left:
        return sent == left
    return abs(max(0, sent - seconds_since) - left) <= _DRIFT_SECONDS
