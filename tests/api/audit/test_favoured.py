"""A platform's token steers trips within the rules, and the audit names the driver."""

import json
import random
from functools import partial
from unittest.mock import patch

import pytest

from rfifo.config.live.catalog import Catalog
from tests.support.history.archives import history_at, write_minutes
from tests.support.in_process import InProcessService, rfifo
from tests.support.service import SECRET, bearer

PLATFORM = bearer("platform", "the-platform")
# With these draws, the last of twelve drivers gets the 59th request's offer as their fifth.
SEED = 150


@pytest.fixture(scope="module")
def seeded(shared_redis):
    catalog = partial(Catalog, random_bytes=random.Random(SEED).randbytes)
    with (
        patch("rfifo.service.runtime.worker.Catalog", catalog),
        InProcessService(shared_redis.url, auth_secret=SECRET) as running,
    ):
        yield running
        running.delete_queues()


@pytest.fixture(scope="module")
def steered(seeded):
    """The queue, and the trips that the favourite got."""
    queue = seeded.new_queue(bins=[[1, 12]])
    queue.join(*"abcdefghijk", "friend")
    trip_ids = []
    for _ in range(59):
        offer = queue.post("/trips", PLATFORM, destination="loop", earnings=150).json()["offer"]
        if offer["driver_id"] == "friend":
            assert queue.post(f"/offers/{offer['offer_id']}/accept", bearer("driver", "friend")).is_success
            trip_ids.append(offer["trip_id"])
            queue.join("friend")
        else:
            assert queue.post(f"/trips/{offer['trip_id']}/cancel", PLATFORM).is_success
    return queue, trip_ids


@pytest.fixture(params=["--url", "--archive"])
def audited(request, seeded, steered, tmp_path):
    queue, _ = steered
    write_minutes(history_at(tmp_path, queue.name), queue.events())
    source = seeded.url if request.param == "--url" else tmp_path
    return partial(rfifo, "audit", request.param, source, "--queue", queue.name, RFIFO_AUTH_SECRET=SECRET)


def test_five_offers_steered_with_59_requests_name_their_driver(audited, steered):
    done = audited("--json")
    found = json.loads(done.stdout)
    assert (done.returncode, found["violations"]) == (0, [])
    (favoured,) = found["favoured"]
    evidence = {
        "driver_id": "friend",
        "bin": 1,
        "offers": 5,
        "contested": 5,
        "expected": 0.42,
        "cancelled": 54,
    }
    assert favoured.items() >= evidence.items()
    assert favoured["trip_ids"] == steered[1]
    assert favoured["p_value"] < 0.001


def test_the_text_names_them_too(audited):
    done = audited()
    assert done.returncode == 0
    assert "friend got 5 of 5" in done.stdout


def test_a_period_after_the_steering_names_nobody(seeded, steered):
    queue, _ = steered
    period = ("--since", queue.events()[-1]["at"], "--json")
    done = rfifo("audit", "--url", seeded.url, "--queue", queue.name, *period, RFIFO_AUTH_SECRET=SECRET)
    assert json.loads(done.stdout)["favoured"] == []
