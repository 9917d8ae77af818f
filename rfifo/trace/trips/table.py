"""The clean trips of a file, while they are still in the database."""

import random
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from functools import cached_property
from operator import itemgetter

from rfifo.config.queue.keys import QueueConfig
from rfifo.trace.trips.demand import queue_of
from rfifo.trace.trips.plausibility import (
    check_destinations,
    check_sizes,
    check_times,
    take_sample,
    tame_wild_rows,
)
from rfifo.trace.workspace import Workspace
from rfifo.traffic.trips import Trip, trip_of

IN_TIME_ORDER = "ORDER BY micros, number"

_MICROS = 1_000_000
# Seconds that times may be rounded to, and how many different times it takes to believe it.
_ROUNDINGS = {86_400: 2, 3600: 8, 1800: 8, 900: 1, 600: 8, 300: 4, 60: 1}
_FEWEST_TRIPS_TO_SPREAD = 10


@dataclass(frozen=True)
class Summary:
    rows: int
    trips: int
    skipped: dict[str, int]
    median_earnings: float
    first_at: datetime
    last_at: datetime
    # Two summaries are equal if the fields above are, however their files were read.
    median_minutes: float = field(default=0.0, compare=False)
    columns: dict[str, str] = field(default_factory=dict, compare=False)  # our field: the file's column
    notes: list[str] = field(default_factory=list, compare=False)  # what was guessed or left out
    warnings: list[str] = field(default_factory=list, compare=False)  # what can hardly be true


class TripTable:
    def __init__(
        self, work: Workspace, skipped: dict[str, int], columns: dict[str, str] | None = None
    ) -> None:
        self.work = work
        trips, median, first, last = work.row(
            "SELECT count(*), round(median(earnings), 6), min(micros), max(micros) FROM trips"
        )
        take_sample(work, trips)
        (minutes,) = work.row("SELECT round(median(minutes), 4) FROM some_trips")
        check_times(work, trips, _utc(first), _utc(last))
        check_sizes(work, minutes)
        check_destinations(work)
        tame_wild_rows(work)
        counts = (trips + sum(skipped.values()), trips, skipped)
        self.summary = Summary(
            *counts, median, _utc(first), _utc(last), minutes, columns or {}, work.notes, work.warnings
        )

    @cached_property
    def rounding_seconds(self) -> int:
        """What the publisher rounded the times to, or 0."""
        (are_whole,) = self.work.row(f"SELECT bool_and(micros % {60 * _MICROS} = 0) FROM trips")
        if not are_whole or self.summary.trips < _FEWEST_TRIPS_TO_SPREAD:
            return 0
        fits = ", ".join(f"bool_and(micros % {step * _MICROS} = 0)" for step in _ROUNDINGS)
        times, *fitting = self.work.row(f"SELECT count(*), {fits} FROM (SELECT DISTINCT micros FROM trips)")
        if times == self.summary.trips:  # no two trips share a time, so there is no burst to undo
            return 0
        steps = zip(_ROUNDINGS.items(), fitting, strict=True)
        return next(step for (step, enough), fit in steps if fit and times >= enough)

    def trips(self, limit: int | None = None) -> list[Trip]:
        """In time order. Rounded times are spread at random, as real requests come, but alike on each run."""
        within = "true"
        if limit is not None and limit < self.summary.trips:
            # All that share the last time are needed, as any of them may be drawn first.
            earliest = f"SELECT micros FROM trips ORDER BY micros LIMIT {limit}"
            within = f"micros <= (SELECT max(micros) FROM ({earliest}))"
        columns = "micros, destination, earnings, minutes, product"
        rows = self.work.rows(f"SELECT {columns} FROM trips WHERE {within} {IN_TIME_ORDER}")
        if step := self.rounding_seconds * _MICROS:
            draw = random.Random(0).random
            rows = sorted(((row[0] + int(draw() * step), *row[1:]) for row in rows), key=itemgetter(0))
        return [trip_of((row[0] - rows[0][0]) / _MICROS, *row[1:]) for row in rows[:limit]]

    def queue(self, drivers_per_minute: float | None = None) -> QueueConfig:
        seconds = (self.summary.last_at - self.summary.first_at).total_seconds() + self.rounding_seconds
        return queue_of(self.work, max(seconds / 60, 1.0), drivers_per_minute)


def _utc(micros: int) -> datetime:
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(microseconds=micros)
