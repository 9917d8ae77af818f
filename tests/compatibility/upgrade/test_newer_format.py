"""A queue that sets overlap is closed to the release, which goes on serving the others."""

import json

import pytest

from tests.compatibility.release.releases import FIRST
from tests.compatibility.upgrade.versions import checked_out_main, installed
from tests.support.redis_servers import RedisServer
from tests.support.service import Service, refusal

pytestmark = pytest.mark.timeout(func_only=True)

_RULES = {"bins": [[1, 1], [2, 2]], "offer_seconds": 600}


def test_the_release_refuses_a_queue_with_overlap_and_changes_nothing(tmp_path):
    with (
        RedisServer(tmp_path) as redis,
        Service(tmp_path, command=installed(FIRST).serve, redis_url=redis.url) as old,
        Service(tmp_path, command=checked_out_main().serve, redis_url=redis.url) as new,
    ):

        def stored_format(name):
            (log_key,) = redis.client.keys(f"*:{name}:*:log")
            return json.loads(redis.client.hget(log_key.removesuffix(":log"), "rules"))["format"]

        closed, plain = old.new_queue("changed", **_RULES), old.new_queue("plain", **_RULES)
        closed.join(*"abc")
        queue = new.queue("changed")
        assert queue.put(**_RULES, overlap=True).status_code == 200
        assert (stored_format("changed"), stored_format("plain")) == (2, 1)
        first, second = queue.request(trip_id="t")["offers"]
        queue.answer(second, "accept")
        log = queue.events()

        replies = [
            closed.get("/drivers/a"),
            closed.post("/drivers/d/join"),
            closed.post("/drivers/c/leave"),
            closed.post("/trips", destination="loop", earnings=30),
            closed.post(f"/offers/{first['offer_id']}/accept"),
            closed.put(**_RULES),
            old.http.delete(closed.path, params={"force": "true"}),
        ]
        assert [refusal(reply) for reply in replies] == [(503, "newer_format")] * len(replies)
        assert (queue.events(), queue.line()) == (log, list("abc"))

        plain.join("e")
        assert plain.answer(plain.request()["offer"], "accept")["status"] == "matched"
        assert old.is_ready()

        queue.answer(first, "decline")
        assert (queue.trip("t")["driver_id"], queue.line()) == ("b", list("ac"))
        assert queue.put(**_RULES).status_code == 200
        assert refusal(closed.get("/drivers/a")) == (503, "newer_format")
