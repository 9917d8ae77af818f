"""Here the shared replicas run in process. A test that needs a process of its own belongs in system/."""

import pytest

from tests.support.in_process import InProcessService
from tests.support.servers.redis_servers import RedisServer
from tests.support.service import SECRET


@pytest.fixture(scope="session")
def shared_redis(tmp_path_factory):
    """One for this folder alone, or its replicas would sweep the system tests' queues."""
    with RedisServer(tmp_path_factory.mktemp("redis")) as server:
        yield server


@pytest.fixture(scope="session")
def open_replica(shared_redis):
    with InProcessService(shared_redis.url) as running:
        yield running


@pytest.fixture(scope="session")
def guarded_replica(shared_redis):
    with InProcessService(shared_redis.url, auth_secret=SECRET) as running:
        yield running
