"""A queue's events in order, with a word on whatever a period lacks."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from typing import Any, Literal, NamedTuple

from rfifo.archive.period import ALL_TIME, Period
from rfifo.errors import UserError

Event = dict[str, Any]
Warn = Callable[[str], object]
# The step, how much of it is done, and how much there is if that is known.
Progress = Callable[[str, int, int | None], object]


class Batch(NamedTuple):
    """It has at least one event. Those around the period come too, since rows depend on them."""

    events: list[Event]
    # How it follows the batch before. A source only says where a history starts, and `Record` finds the gaps.
    after: Literal["nothing", "gap", "batch"]
    # Neither it nor any later batch has an event of the period.
    is_past_period: bool = False


def time_of(event: Event) -> datetime:
    return datetime.fromisoformat(event["at"])


def shown(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M:%S} UTC"


def touches(period: Period, one: datetime, other: datetime) -> bool:
    """Whether any of the time between the two is in the period. A clock may step back."""
    return min(one, other) < period.until and max(one, other) >= period.since


@dataclass(frozen=True)
class Record:
    source: Callable[[], Iterator[Batch]]
    period: Period
    warn: Warn

    def batches(self) -> Iterator[Batch]:
        """The events of each are numbered without a gap."""
        last: Event | None = None
        for batch in self.source():
            after = batch.after
            for events in _unbroken_runs(batch.events):
                if last is None or after == "nothing":
                    after = "nothing"
                    self._check_start(last, events[0])
                elif events[0]["seq"] != last["seq"] + 1:
                    after = "gap"
                    self._check_gap(last, events[0])
                yield Batch(events, after, batch.is_past_period)
                last, after = events[-1], "batch"
        self._check_end(last)

    def _check_start(self, last: Event | None, first: Event) -> None:
        at = time_of(first)
        if last and self.period.holds(at):
            self.warn(f"a new queue took this name by {shown(at)}, so `seq` starts again there.")
        if first["seq"] > 1 and at > self.period.since:
            self.warn(f"the events before number {first['seq']:,}, of {shown(at)}, are no longer kept.")

    def _check_gap(self, last: Event, first: Event) -> None:
        if first["seq"] <= last["seq"]:
            raise UserError(
                f"Event {first['seq']:,} follows event {last['seq']:,}, at {shown(time_of(first))}. "
                "If the queue was replaced or restored just now, run this again. If not, audit it."
            )
        if touches(self.period, time_of(last), time_of(first)):
            self.warn(
                f"there is a gap: events {last['seq'] + 1:,} to {first['seq'] - 1:,} are lost, "
                f"between {shown(time_of(last))} and {shown(time_of(first))}."
            )

    def _check_end(self, last: Event | None) -> None:
        if last is None:
            self.warn("no event of that period is kept.")
        elif time_of(last) < self.period.until < ALL_TIME.until and last["type"] != "queue_deleted":
            self.warn(f"the last event so far is of {shown(time_of(last))}, before the period's end.")


def _unbroken_runs(events: list[Event]) -> Iterator[list[Event]]:
    numbers = [event["seq"] for event in events]
    if numbers == list(range(numbers[0], numbers[0] + len(numbers))):
        yield events
        return
    for _, run in groupby(enumerate(events), lambda each: each[1]["seq"] - each[0]):
        yield [event for _, event in run]
