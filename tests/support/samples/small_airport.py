"""A small airport, so that hours of it take a second."""

import pytest

from rfifo.config.queue.files import load_one_queue

SMALL_QUEUE = """
[queues.small]
drivers_per_minute = 2.0
patience = 6
replan_seconds = 120.0
destinations = [
  { name = "far", trips_per_minute = 0.3, earnings = 45.0 },
  { name = "middle", trips_per_minute = 1.0, earnings = 25.0 },
  { name = "near", trips_per_minute = 1.7, earnings = 18.0 },
]
"""


@pytest.fixture(scope="session")
def queue_file(tmp_path_factory):
    file = tmp_path_factory.mktemp("simulation") / "small.toml"
    file.write_text(SMALL_QUEUE)
    return file


@pytest.fixture(scope="session")
def small(queue_file):
    return load_one_queue(queue_file)[1]
