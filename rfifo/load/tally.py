"""What a replay counts, and the summary that it ends with."""

import time
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

# The tester is the bottleneck if it starts calls this late, and that is much of their latency.
_LATE_MS = 20.0
_LATE_SHARE = 0.3
USUAL_OUTCOMES = ("matched", "unfulfilled")


@dataclass(frozen=True)
class Summary:
    queues: list[str]
    trips: int
    matched: int
    unfulfilled: int
    errors: int
    errors_by_kind: dict[str, int]
    late_answers: int
    rate_limited: int
    requests: int
    seconds: float
    requests_per_second: float
    latency_ms: dict[str, float]
    send_lag_ms: dict[str, float]
    tester_was_bottleneck: bool
    plans: int
    planned_trips_per_minute: dict[str, float]
    # Of the trips that were neither matched nor unfulfilled.
    other_outcomes: dict[str, int]
    interrupted: bool = False
    unplayed: int = 0
    queues_left: list[str] = field(default_factory=list)


class Tally:
    """Its clock runs from `start` to `stop`: setting the queues up and removing them are not measured."""

    def __init__(self) -> None:
        self.trips = 0
        self.outcomes: Counter[str] = Counter()
        self.errors: Counter[str] = Counter()
        self.late_answers = 0
        self.rate_limited = 0
        self.start()

    def start(self) -> None:
        self.began = time.monotonic()
        self._ended: float | None = None
        self._latencies = array("f")
        self._lags = array("f")

    def stop(self) -> None:
        self._ended = time.monotonic()

    def count_call(self, due: float, sent: float) -> None:
        self._lags.append(max(0.0, sent - due))
        self._latencies.append(max(0.0, time.monotonic() - due))

    def summary(self, queues: list[str], planned_rates: Iterable[float]) -> Summary:
        seconds = (self._ended or time.monotonic()) - self.began
        latency, lag = _percentiles(self._latencies), _percentiles(self._lags)
        rates = [float(f"{rate:.3g}") for rate in planned_rates]
        return Summary(
            queues=queues,
            trips=self.trips,
            matched=self.outcomes["matched"],
            unfulfilled=self.outcomes["unfulfilled"],
            errors=self.errors.total(),
            errors_by_kind=dict(self.errors),
            late_answers=self.late_answers,
            rate_limited=self.rate_limited,
            requests=len(self._latencies),
            seconds=round(seconds, 2),
            requests_per_second=round(len(self._latencies) / seconds, 1),
            latency_ms=latency,
            send_lag_ms=lag,
            tester_was_bottleneck=lag["p99"] > max(_LATE_MS, _LATE_SHARE * latency["p99"]),
            plans=len(rates),
            planned_trips_per_minute={"min": min(rates, default=0), "max": max(rates, default=0)},
            other_outcomes={name: n for name, n in self.outcomes.items() if name not in USUAL_OUTCOMES},
        )


def _percentiles(seconds: Sequence[float]) -> dict[str, float]:
    values = np.percentile(seconds or [0.0], [50, 99, 100]) * 1000
    return {name: round(float(value), 2) for name, value in zip(("p50", "p99", "max"), values, strict=True)}
