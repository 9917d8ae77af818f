"""Plays seeded runs of random actions. `RANDOM_RUN_SEED=N` has a test play only that one again."""

import os
from collections import Counter
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.random_run import checks
from tests.random_run.actions import ACTIONS, arrive_together
from tests.random_run.airport import Airport
from tests.random_run.features import FEATURES
from tests.support.store import checked_client

_ACTIONS_IN_A_RUN = 150
# Rather than fail when a new action changes what the seeds lead to, a test plays on for a while.
_MOST_EXTRA_RUNS = 30


async def play(url, first_seed, runs):
    """Plays at least this many runs, and until every feature has been reached."""
    client = checked_client(url)
    try:
        await client.follow_primaries()
        if seed := os.environ.get("RANDOM_RUN_SEED"):
            await _play_one(client, int(seed))
            return
        reached = Counter()
        for played in count(1):
            reached += await _play_one(client, first_seed + played - 1)
            missing = FEATURES - reached.keys()
            if played >= runs and not missing:
                return
            assert played < runs + _MOST_EXTRA_RUNS, f"no run reached {sorted(missing)}"
    finally:
        await client.close()


async def _play_one(client, seed):
    with TemporaryDirectory() as folder:
        return await _play_at(Airport(client, seed, Path(folder)), seed)


async def _play_at(airport, seed):
    try:
        for queue in airport.queues:
            await airport.configure(queue)
            await arrive_together(airport, queue)
        for action in airport.chance.choices(list(ACTIONS), list(ACTIONS.values()), k=_ACTIONS_IN_A_RUN):
            # The first queue is the busy one.
            queue = airport.pick(*[airport.queues[0]] * 3, airport.queues[1])
            await action(airport, queue)
            await airport.catch_up(queue)
            await checks.everyone_is_in_one_place(airport, queue)
        await checks.everything_ends(airport)
    except BaseException as error:
        print(*(f"{number}. {step}" for number, step in enumerate(airport.steps)), sep="\n")
        error.add_note(f"Play it again with RANDOM_RUN_SEED={seed}. Its steps are in the captured output.")
        raise
    return airport.reached
