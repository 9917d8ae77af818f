"""Servers that tests share. A test keeps to queues of its own."""

import signal

import pytest
from hypothesis import HealthCheck, settings

from tests.support.servers.redis_servers import DURABLE, RedisServer
from tests.support.service import SECRET, Service

pytest_plugins = ["tests.support.servers.backends", "tests.support.samples.small_airport"]

# These run only when named: by `make test-long` and `make upgrade`.
collect_ignore = ["long", "compatibility/upgrade"]

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# Under nohup or in the background, programs that tests stop with these signals would ignore them too.
# They do not inherit a handler.
for number in (signal.SIGINT, signal.SIGHUP):
    if signal.getsignal(number) == signal.SIG_IGN:
        signal.signal(number, lambda *_: None)


@pytest.fixture(scope="session")
def shared_redis(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis")) as server:
        yield server


@pytest.fixture(scope="session")
def open_replica(tmp_path_factory, shared_redis):
    with Service(tmp_path_factory.mktemp("service"), redis_url=shared_redis.url) as running:
        yield running


@pytest.fixture(scope="session")
def guarded_replica(tmp_path_factory, shared_redis):
    folder = tmp_path_factory.mktemp("guarded")
    with Service(folder, redis_url=shared_redis.url, auth_secret=SECRET, access_log=True) as running:
        yield running


@pytest.fixture(scope="module")
def service(open_replica):
    """An open service. A module's queues end with it, since each slows every later sweep and scrape."""
    yield open_replica
    open_replica.delete_queues()


@pytest.fixture(scope="module")
def guarded(guarded_replica):
    """A second replica of `service`, which asks for tokens."""
    yield guarded_replica
    guarded_replica.delete_queues()


@pytest.fixture
def on_both_replicas(service, guarded):
    """Makes a queue, and returns it as each of two replicas serves it."""

    def make(**rules):
        queue = service.new_queue(**rules)
        return queue, guarded.queue(queue.name)

    return make


@pytest.fixture(scope="module")
def own_redis(tmp_path_factory):
    """For a module whose tests break their server."""
    with RedisServer(tmp_path_factory.mktemp("own-redis"), **DURABLE) as server:
        yield server


@pytest.fixture(scope="module")
def own_service(tmp_path_factory, own_redis):
    with Service(tmp_path_factory.mktemp("own-service"), redis_url=own_redis.url) as running:
        yield running
