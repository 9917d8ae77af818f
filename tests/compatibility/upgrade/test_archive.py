"""A release that knows no archive serves beside a replica that has one."""

import pytest

from tests.support.history.copying import archived_events
from tests.support.servers.redis_servers import RedisServer
from tests.support.service import Service
from tests.support.waiting import until

pytestmark = pytest.mark.timeout(func_only=True)


def test_its_events_are_archived_and_its_deletion_leaves_nothing_behind(tmp_path, release):
    archive = tmp_path / "archive"
    with (
        RedisServer(tmp_path) as redis,
        Service(tmp_path, command=release.serve, redis_url=redis.url) as old,
        Service(tmp_path, redis_url=redis.url, archive=archive, archive_seconds=0.1) as new,
    ):
        queue = old.new_queue()
        until(lambda: queue.events("checkpoint"))
        queue.join("a")
        queue.answer(queue.request()["offer"], "accept")
        until(lambda: archived_events(archive, queue.name) == new.queue(queue.name).events())

        assert old.http.delete(queue.path).status_code == 204
        left = redis.client.keys(f"*:{queue.name}:*")
        assert [key for key in left if redis.client.pttl(key) == -1] == []
