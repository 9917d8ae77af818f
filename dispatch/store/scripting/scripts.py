"""The Lua scripts, with the constants and key names that they share with Python.

Each is called by a hash of its text, so two versions of the service never replace each other's.
"""

import hashlib
from dataclasses import dataclass, replace
from pathlib import Path

from rfifo.dispatch.mechanism.bins import PLACE_TOLERANCE
from rfifo.dispatch.store import keys
from rfifo.dispatch.store.rules import Rules
from rfifo.dispatch.store.scripting.assembler import Assembler
from rfifo.dispatch.store.stored.records import QUEUE_TIMES
from rfifo.dispatch.store.stored.tally import RUNGS_IN_A_DOUBLING, TOP_RUNG

# Hexadecimal digits in each of a trip's random draws.
DRAW_DIGITS = 8
# Upper bounds of the histograms' buckets, in seconds.
MATCH_BOUNDS = (1, 2, 5, 10, 15, 20, 30, 45, 60, 90, 120, 180, 300)
WAIT_BOUNDS = (60, 300, 600, 900, 1200, 1800, 2700, 3600, 5400, 7200, 10800, 14400)
# How far back an import or a restore reaches. The audit remembers who held a place for this long.
LOOK_BACK_MS = 86_400_000

_SHARED = {
    "FORMAT": keys.FORMAT,
    "SUFFIXES": keys.SUFFIXES,
    "AIRPORT_SUFFIXES": keys.AIRPORT_SUFFIXES,
    "QUEUE_TIMES": QUEUE_TIMES,
    "PLACE_TOLERANCE": PLACE_TOLERANCE,
    "RUNGS_IN_A_DOUBLING": RUNGS_IN_A_DOUBLING,
    "TOP_RUNG": TOP_RUNG,
    "DRAW_DIGITS": DRAW_DIGITS,
    "MATCH_BOUNDS": MATCH_BOUNDS,
    "WAIT_BOUNDS": WAIT_BOUNDS,
    "LOOK_BACK_MS": LOOK_BACK_MS,
    # Stored rules leave these out at their defaults.
    "DEFAULT_RETURN_MS": Rules.return_ms,
    "DEFAULT_RELEASE_MS": Rules.release_ms,
}


@dataclass(frozen=True, slots=True)
class Script:
    source: str
    sha: str
    writes: bool
    needs_memory: bool
    # Its name in the library.
    function: str | None = None

    @classmethod
    def of(cls, source: str) -> "Script":
        sha = hashlib.sha1(source.encode(), usedforsecurity=False).hexdigest()
        shebang = source.partition("\n")[0]
        return cls(source, sha, writes="no-writes" not in shebang, needs_memory=shebang == "#!lua")


ASSEMBLER = Assembler(Path(__file__).parents[1] / "lua", _SHARED)
LIBRARY = ASSEMBLER.library()
SCRIPTS = {
    name: replace(Script.of(ASSEMBLER.script(name)), function=LIBRARY.function(name))
    for name in ASSEMBLER.shebangs
}
