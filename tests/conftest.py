"""Servers that tests share. A test keeps to queues of its own."""

from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support.redis_servers import RedisServer
from tests.support.service import SECRET, Service

pytest_plugins = ["tests.support.backends"]

# It installs the release from the network, so it runs only when named: `make upgrade`.
collect_ignore = ["compatibility/upgrade"]

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    _comment, *long = Path(__file__).with_name("long.txt").read_text().splitlines()
    for item in items:
        if item.nodeid.startswith(tuple(long)):
            item.add_marker("long")


@pytest.fixture(scope="session")
def shared_redis(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis")) as server:
        yield server


@pytest.fixture(scope="session")
def service(tmp_path_factory, shared_redis):
    """An open service."""
    with Service(tmp_path_factory.mktemp("service"), redis_url=shared_redis.url) as running:
        yield running


@pytest.fixture(scope="session")
def guarded(tmp_path_factory, shared_redis):
    """A second replica of `service`, which asks for tokens."""
    folder = tmp_path_factory.mktemp("guarded")
    with Service(folder, redis_url=shared_redis.url, auth_secret=SECRET, access_log=True) as running:
        yield running
