"""What scripts count of how the plan fares, until the next plan takes it in. plan/feedback.lua writes it.

A field is `yes:RUNG`, `no:RUNG`, `missed`, `end:BIN:ATTEMPT`, `spare:BIN:ATTEMPT` or `match:RUNG`, after
any product's name and a slash. It is apart from the estimates' counts, where an older replica fails on an
unknown field.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from rfifo.dispatch.store.rules import STANDARD

RUNGS_IN_A_DOUBLING = 8
# The learned cost stays within a factor of four. Answers beyond that are counted just outside it.
TOP_RUNG = 2 * RUNGS_IN_A_DOUBLING


class TripEnd(NamedTuple):
    expected_bin: int
    # The offer that was taken, or 0 if none was.
    attempt: int
    # The plan expected no bin to take it, so it was given the last.
    is_below_bins: bool


@dataclass
class Tally:
    # By rung, and whether the answer was a yes.
    answers: dict[tuple[int, bool], int] = field(default_factory=dict)
    # Offers that ran out, whose answers would have counted.
    missed: int = 0
    ends: dict[TripEnd, int] = field(default_factory=dict)
    # By the rung of the driver's place.
    matches: dict[int, int] = field(default_factory=dict)


def tally_by_product(counts: Mapping[str, int]) -> dict[str, Tally]:
    """Skips a field that a later version has added."""
    tallies: dict[str, Tally] = {}
    for counted, count in counts.items():
        product, _, name = counted.rpartition("/")
        tally = tallies.setdefault(product or STANDARD, Tally())
        match name.split(":"):
            case ["yes" | "no" as answer, rung]:
                tally.answers[int(rung), answer == "yes"] = count
            case ["missed"]:
                tally.missed = count
            case ["end" | "spare" as kind, expected_bin, attempt]:
                tally.ends[TripEnd(int(expected_bin), int(attempt), kind == "spare")] = count
            case ["match", rung]:
                tally.matches[int(rung)] = count
    return tallies
