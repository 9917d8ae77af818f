"""What one topology's run found, and how it is shown."""

from collections import Counter, defaultdict

from tests.faults.checks import KINDS

CASES = (
    "held yeses that won",
    "held yeses that were withdrawn",
    "offers taken ahead",
    "automatic floors set",
    "offers of a second product",
)
# What follows when acknowledged changes are undone. The log that is left must still be whole and right.
_SIGNS_OF_LOSS = ("lost", "doubled", "reordered", "surprising reply", "webhook", "fork")
_EXAMPLES_SHOWN = 5


class Report:
    def __init__(self, plan):
        self.plan = plan
        self.seconds = self.stall_seconds = 0.0
        self.calls, self.retries = Counter(), 0
        self.faults = Counter()
        # By fault, the longest time with no change acknowledged: by any replica, and by one of them.
        self.refused_seconds = {}
        # Types of event, and CASES.
        self.seen = Counter()
        self.problems = defaultdict(list)
        # Those of the rounds whose faults may lose changes.
        self.excused = Counter()

    def add_fault(self, fault, *gaps):
        self.faults[fault] += 1
        self.refused_seconds[fault] = tuple(map(max, gaps, self.refused_seconds.get(fault, gaps)))

    def add_round(self, ledgers, problems, seen, may_lose):
        for ledger in ledgers:
            self.calls += ledger.calls
            self.retries += ledger.retries
        self.seen += seen
        for kind, descriptions in problems.items():
            if may_lose and kind in _SIGNS_OF_LOSS:
                self.excused[kind] += len(descriptions)
            else:
                self.problems[kind] += descriptions

    @property
    def shortfalls(self):
        """Ways in which the run was less than was asked for."""
        missing = [f"it had no {case}" for case in CASES if not self.seen[case]]
        if self.calls["acknowledged"] < self.plan.calls or self.faults.total() < self.plan.faults:
            missing.append(f"it ended before {self.plan.calls:,} calls and {self.plan.faults} faults")
        return missing

    def __str__(self):
        figures = {
            "seconds": round(self.seconds),
            "longest stall of the proxies, in ms": round(self.stall_seconds * 1000),
            "calls": self.calls.total(),
            **{f"  {end}": count for end, count in self.calls.most_common()},
            "retries": self.retries,
            "events": self.seen["events"],
            "  trips": self.seen["trip_requested"],
            "  offers": self.seen["offer_made"],
            **{case: self.seen[case] for case in CASES},
            "faults": self.faults.total(),
        }
        lines = [f"== {self.plan.topology}, seed {self.plan.seed}, waiting for {self.plan.wait_for_replicas}"]
        lines += [f"{name:<48}{figure:>9,}" for name, figure in figures.items()]
        lines.append(
            f"{'Longest refusal of changes, in seconds':<48}{'faults':>9}{'by both':>9}{'by one':>9}"
        )
        for fault, (by_both, by_one) in sorted(self.refused_seconds.items()):
            name = fault.replace("_", " ") + (" *" if self.plan.excuses(fault) else "")
            lines.append(f"  {name:<46}{self.faults[fault]:>9}{by_both:>9.1f}{by_one:>9.1f}")
        lines.append(f"{'Problems (* where a loss is allowed)':<48}{'failing':>9}{'after *':>9}")
        for kind in KINDS:
            lines.append(f"  {kind:<46}{len(self.problems.get(kind, ())):>9,}{self.excused[kind]:>9,}")
        for kind, descriptions in self.problems.items():
            lines += [f"{kind}: {description}" for description in descriptions[:_EXAMPLES_SHOWN]]
        lines += [f"Short of the plan: {shortfall}." for shortfall in self.shortfalls]
        return "\n".join(lines) + "\n"
