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

# Hexadecimal digits in each of a trip's random draws.
DRAW_DIGITS = 8
# Upper bounds of the histograms' buckets, in seconds.
MATCH_BOUNDS = (1, 2, 5, 10, 15, 20, 30, 45, 60, 90, 120, 180, 300)
WAIT_BOUNDS = (60, 300, 600, 900, 1200, 1800, 2700, 3600, 5400, 7200, 10800, 14400)

_CONSTANTS = {
    "FORMAT": keys.FORMAT,
    "PLACE_TOLERANCE": PLACE_TOLERANCE,
    "DRAW_DIGITS": DRAW_DIGITS,
    "MATCH_BOUNDS": "{" + ", ".join(map(str, MATCH_BOUNDS)) + "}",
    "WAIT_BOUNDS": "{" + ", ".join(map(str, WAIT_BOUNDS)) + "}",
    "PULSE_MS": 200,  # how often a queue with timers is swept
    "LEASE_MS": 500,  # how long a silent sweeper keeps the job
    "STANDBY_MS": 800,  # how often a worker that stands by looks
    "ROSTER_MS": 1000,  # how long a silent worker keeps its share of the queues
    "OUTAGE_MS": 1000,  # a longer gap between sweeps is an outage
    "BUSY_LOOK_MS": 1000,  # how often a follower of the log looks for unannounced events while timers run,
    "IDLE_LOOK_MS": 30_000,  # and while none does
    "HIDDEN_TRIPS": 3,  # a floor may hide this many trips from a driver who makes no call,
    "HIDDEN_OFFER_TIMES": 20,  # and for this many times offer_seconds
    "MAX_STRAYS": 3,  # this many positions in a row outside the lot use no grace,
    "STRAY_MS": 60_000,  # if the next is inside within this, or within away_after_seconds
    "MAX_RESTORES": 3,  # how often cancels give the same place back
    "RIDER_HOLD_MS": 900_000,  # how long a match that has not started counts toward its rider's cap
    "WORK_LIMIT": 2000,  # what one script may do, in the units of include/work.lua, and the cost of
    "EVENT_WORK": 20,  # a change that is logged,
    "LOOK_WORK": 20,  # a look at a waiting trip or a passed deadline,
    "TRIP_WORK": 35,  # a trip in a checkpoint or a delete,
    "OFFER_WORK": 8,  # each of its later offers in a checkpoint,
    "DELETE_WORK": 8,  # and deleting a driver or an offer
    "BYTES_IN_WORK": 150,  # a reply of this size costs one unit
    "LOG_STRETCH": 5,  # how many events are read before the work is counted again
    "SAMPLE_MS": 300_000,  # how often the counters are sampled: every time zone's midnight is on this beat
    "SAMPLES_KEPT_MS": 172_800_000,
    # For rules that the first release wrote.
    "DEFAULT_RETURN_MS": Rules.return_ms,
    "DEFAULT_RELEASE_MS": Rules.release_ms,
    "KEPT": "{ size = 0 }",  # decoded rules and plans, by their JSON,
    "MAX_KEPT": 4000,  # and how many
}
_KEYS = {
    "queue_key": "KEYS[1]",
    "airport_queues_key": keys.AIRPORT_QUEUES_KEY_IN_LUA,
    "standing_key": keys.STANDING_KEY_IN_LUA,
    **{name: f"queue_key .. '{suffix}'" for name, suffix in keys.SUFFIXES.items()},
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


ASSEMBLER = Assembler(Path(__file__).parents[1] / "lua", _CONSTANTS, _KEYS)
LIBRARY = ASSEMBLER.library()
SCRIPTS = {
    name: replace(Script.of(ASSEMBLER.trimmed(name)), function=LIBRARY.function(name))
    for name in ASSEMBLER.names
}
