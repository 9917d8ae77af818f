"""The figures of each hour of the day."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

# By hour: `minutes`, `trips`, `matched` and `drivers`, and the sums `length`, `match_seconds` and `payoff`.
HourlyTotals = Mapping[int, Mapping[str, float]]


def hourly_figures(runs: Sequence[HourlyTotals]) -> list[dict[str, float | None]]:
    """For each hour that was measured. Counts are means over the runs, and other means pool their people."""
    totals: defaultdict[int, Counter[str]] = defaultdict(Counter)
    for run in runs:
        for hour, of_hour in run.items():
            totals[hour].update(of_hour)
    return [
        {
            "hour": hour,
            **{name: total[name] / len(runs) for name in ("minutes", "trips", "matched")},
            "throughput": total["matched"] / total["minutes"],
            "queue_length": total["length"] / total["minutes"],
            "mean_match_seconds": total["match_seconds"] / total["matched"] if total["matched"] else None,
            "mean_payoff": total["payoff"] / total["drivers"] if total["drivers"] else None,
        }
        for hour, total in sorted(totals.items())
        if total["minutes"]
    ]
