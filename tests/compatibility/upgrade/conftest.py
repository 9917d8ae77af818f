"""The upgrade run: `make upgrade`. Each test runs from a release to main, and from main back."""

import json
from dataclasses import dataclass

import pytest

from tests.compatibility.release.releases import RELEASES
from tests.compatibility.upgrade.versions import checked_out_main, installed
from tests.support.servers.redis_servers import RedisServer
from tests.support.service import Service


@pytest.fixture(scope="session", params=RELEASES, ids=str)
def released(request):
    return request.param


@pytest.fixture(scope="session")
def release(released):
    return installed(released)


@pytest.fixture(scope="session", params=["upgrade", "going back"])
def before_and_after(request, release):
    main = checked_out_main()
    return (release, main) if request.param == "upgrade" else (main, release)


@dataclass
class Replicas:
    """A release and main, on one Redis."""

    redis: RedisServer
    old: Service
    new: Service

    def stored_format(self, name):
        (log_key,) = self.redis.client.keys(f"*:{name}:*:log")
        return json.loads(self.redis.client.hget(log_key.removesuffix(":log"), "rules"))["format"]


@pytest.fixture(scope="module")
def replicas(tmp_path_factory, release):
    folder = tmp_path_factory.mktemp("formats")
    with (
        RedisServer(folder) as redis,
        Service(folder, command=release.serve, redis_url=redis.url) as old,
        Service(folder, command=checked_out_main().serve, redis_url=redis.url) as new,
    ):
        yield Replicas(redis, old, new)
