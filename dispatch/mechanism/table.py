"""The mechanisms, and what sets each apart. Other code asks for a trait, and not for a name."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rfifo.dispatch.mechanism import equilibrium
from rfifo.dispatch.mechanism.economy import Economy, Mechanism
from rfifo.dispatch.mechanism.equilibrium import Market, Outcome


@dataclass(frozen=True, slots=True)
class Traits:
    name: Mechanism
    title: str
    """As in a heading."""
    phrase: str
    """As in the middle of a sentence."""
    equilibrium: Callable[[Market], Outcome]
    has_bins: bool = False
    """Each offer goes to a driver drawn from the next bin, so `overlap` can ask several at once."""
    has_thresholds: bool = False
    """A trip starts at the first place where it is worth taking."""
    draws_from_whole_line: bool = False
    """A driver's place has no bearing on their offers."""
    may_penalise_declines: bool = False
    """`decline_limit` can send a driver to the tail."""

    @property
    def follows_plan(self) -> bool:
        return self.has_bins or self.has_thresholds


STRICT_FIFO = Traits(
    "strict_fifo", "Strict FIFO", "strict FIFO", equilibrium.strict_fifo, may_penalise_declines=True
)
DIRECT_FIFO = Traits(
    "direct_fifo", "Direct FIFO", "direct FIFO", equilibrium.direct_fifo, has_thresholds=True
)
RANDOM = Traits(
    "random", "Random dispatch", "random dispatch", equilibrium.random_dispatch, draws_from_whole_line=True
)
RANDOMIZED_FIFO = Traits(
    "randomized_fifo", "Randomized FIFO", "randomized FIFO", equilibrium.randomized_fifo, has_bins=True
)
# In the order in which plans and reports list them.
MECHANISMS: dict[Mechanism, Traits] = {
    each.name: each for each in (STRICT_FIFO, DIRECT_FIFO, RANDOM, RANDOMIZED_FIFO)
}


def outcomes(economy: Economy, patience: int, ends: Sequence[int]) -> dict[str, Outcome]:
    """The first best and each mechanism. `ends` is the split that randomized FIFO uses."""
    market = Market(economy, patience, ends)
    theory = {"first_best": equilibrium.first_best(economy)}
    for each in MECHANISMS.values():
        theory[each.name] = each.equilibrium(market)
    return theory
