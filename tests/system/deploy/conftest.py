"""What docker-compose.yml describes, as processes. A test that stops one starts it again."""

import secrets

import pytest

from tests.support.servers.receiver import Receiver
from tests.support.service import SECRET, Service
from tests.system.deploy.servers import compose_redis
from tests.system.deploy.shipped import DEPLOY


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with compose_redis(tmp_path_factory.mktemp("store"), secrets.token_hex(8)) as server:
        yield server


@pytest.fixture(scope="module")
def receiver():
    with Receiver() as running:
        yield running


@pytest.fixture(scope="module")
def replicas(tmp_path_factory, store, receiver):
    folder = tmp_path_factory.mktemp("replicas")
    settings = {"redis_url": store.url, "auth_secret": SECRET, "config": DEPLOY / "queues/queues.toml"}
    settings |= receiver.settings | {"archive": folder / "archive"}
    with Service(folder, **settings) as first, Service(folder, **settings) as second:
        yield first, second
