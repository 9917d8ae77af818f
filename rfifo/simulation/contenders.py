"""What the simulator compares: each mechanism, and some of them with a rule switched on."""

from typing import Literal, NamedTuple

from rfifo.dispatch.mechanism.economy import Mechanism
from rfifo.dispatch.mechanism.table import MECHANISMS, RANDOMIZED_FIFO, STRICT_FIFO, Traits

Contender = Mechanism | Literal["strict_fifo_penalty", "randomized_fifo_overlap"]


class Setup(NamedTuple):
    name: Contender
    mechanism: Traits
    title: str
    phrase: str
    decline_limit: int = 0
    overlap: bool = False


PENALTY = Setup(
    "strict_fifo_penalty",
    STRICT_FIFO,
    "Strict FIFO with penalty",
    "a queue that punishes declines",
    decline_limit=3,
)
OVERLAP = Setup(
    "randomized_fifo_overlap",
    RANDOMIZED_FIFO,
    "Randomized FIFO, overlap",
    "randomized FIFO with overlap",
    overlap=True,
)


def _setups_of(mechanism: Traits) -> list[Setup]:
    plain = Setup(mechanism.name, mechanism, mechanism.title, mechanism.phrase)
    return [plain, *(variant for variant in (PENALTY, OVERLAP) if variant.mechanism is mechanism)]


SETUPS = {setup.name: setup for mechanism in MECHANISMS.values() for setup in _setups_of(mechanism)}
CONTENDERS: dict[Contender, str] = {name: setup.title for name, setup in SETUPS.items()}
