"""Finds in the log who lost a place through absence, and what has become of them since."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from rfifo.dispatch.store.log.entries import Entry, stretches
from rfifo.dispatch.store.runner import Runner

Forfeit = Literal["matched", "left", "removed", "moved_to_tail", "already_restored"]

_FORFEITS: dict[bytes, Forfeit] = {
    b"offer_accepted": "matched",
    b"driver_left": "left",
    b"driver_removed": "removed",
    b"driver_rejoined": "moved_to_tail",
}
_FOLLOWED = {*_FORFEITS, b"driver_restored"}


@dataclass(slots=True)
class Claim:
    """To the first place that a driver lost. Times are Redis' own, in milliseconds."""

    driver_id: str
    # The number and the time of the event that told of the loss.
    lost_seq: int
    lost_at: int
    # These two are None if an older replica logged it.
    ticket: int | None
    # What the driver's record held when they last lost a place.
    stay: dict[str, Any] | None
    # Of the allowance that went with the place.
    break_used: int | None
    # What has ended the claim.
    forfeit: Forfeit | None = None
    # The match that did, while its cancel could still undo that.
    trip_id: str | None = None

    def for_script(self) -> dict[str, Any]:
        names = ("driver_id", "lost_seq", "lost_at", "ticket", "stay", "break_used", "forfeit")
        return _without_nulls({name: getattr(self, name) for name in names})


class Losses:
    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._cursor: str | None = None
        self.claims: dict[str, Claim] = {}
        # The last event that has been read.
        self.read_seq = 0
        # The time of the log's oldest event, if losses from before it may have been trimmed.
        self.trimmed_at: int | None = None

    async def read_since(self, since: int) -> None:
        entries = reversed(await self._back_to(since))
        has_begun = False
        for entry in entries:
            # The clock may step back.
            has_begun |= int(entry.at) >= since
            if has_begun:
                self._take(entry)

    async def read_on(self) -> None:
        async for entries in stretches(self._runner, self._cursor):
            self._reach(entries[-1])
            for entry in _followed(entries):
                self._take(entry)

    async def _back_to(self, since: int) -> list[Entry]:
        found: list[Entry] = []
        async for entries in stretches(self._runner, newest_first=True):
            if self._cursor is None:
                self._reach(entries[0])
            found += _followed(entries)
            oldest = entries[-1]
            # An id starts with a time that never steps back.
            is_before = max(int(oldest.at), int(oldest.id.partition(b"-")[0])) < since
            self.trimmed_at = None if int(oldest.at) < since or oldest.seq == b"1" else int(oldest.at)
            if is_before:
                break
        return found

    def _reach(self, entry: Entry) -> None:
        self._cursor, self.read_seq = entry.id.decode(), int(entry.seq)

    def _take(self, entry: Entry) -> None:
        fields = entry.fields()
        claim = self.claims.get(fields["driver_id"])
        if entry.type == b"driver_left" and fields["reason"] == "grace_expired":
            self._lose(entry, fields, claim)
        elif claim is None:
            return
        elif entry.type != b"driver_restored":
            claim.trip_id = None if claim.forfeit else fields.get("trip_id")
            claim.forfeit = claim.forfeit or _FORFEITS[entry.type]
        elif fields["ticket"] <= (claim.ticket or claim.lost_seq):
            claim.forfeit, claim.trip_id = "already_restored", None
        elif claim.trip_id and claim.trip_id == fields.get("trip_id"):
            claim.forfeit = claim.trip_id = None

    def _lose(self, entry: Entry, fields: dict[str, Any], claim: Claim | None) -> None:
        driver_id, at = fields["driver_id"], int(entry.at)
        stay = _stay(at, fields) if "ticket" in fields else None
        if claim is None or claim.forfeit:
            break_used = round(fields.get("break_seconds_used", 0) * 1000) or None
            self.claims[driver_id] = Claim(
                driver_id, int(entry.seq), at, fields.get("ticket"), stay, break_used
            )
        else:
            claim.stay = stay or claim.stay


def _followed(entries: Iterable[Entry]) -> list[Entry]:
    return [entry for entry in entries if entry.type in _FOLLOWED]


def _stay(at: int, loss: dict[str, Any]) -> dict[str, Any]:
    return _without_nulls(
        {
            "joined_at": at - round(loss["waited_seconds"] * 1000),
            "floor": loss.get("min_net_earnings"),
            "auto_floor": loss.get("auto_floor"),
            "products": loss.get("products"),
        }
    )


def _without_nulls(fields: dict[str, Any]) -> dict[str, Any]:
    """Lua takes a JSON null for a value."""
    return {name: value for name, value in fields.items() if value is not None}
