"""The list of trips and the quote, beside a replica of a published version."""

import time

from tests.support.servers.redis_servers import RedisServer
from tests.support.service import Service

LOOP = [{"name": "loop", "trips_per_minute": 1, "earnings": 30}]


def test_an_old_replicas_trips_are_listed_and_its_plan_is_quoted(tmp_path, release, released):
    with (
        RedisServer(tmp_path) as redis,
        Service(tmp_path, command=release.serve, redis_url=redis.url) as old,
        Service(tmp_path, redis_url=redis.url) as new,
    ):
        theirs, ours = old.new_queue("shared", destinations=LOOP, replan_seconds=600), new.queue("shared")
        quote, joined = ours.get("/quote").json(), theirs.join("ana")
        assert (quote["position"], quote["usual_net_earnings"]) == (joined["position"], None)
        theirs.join("ben")
        for trip_id in ("untouched", "cancelled"):
            ours.answer(ours.request(trip_id=trip_id)["offer"], "accept")
        time.sleep(0.002)
        theirs.post("/trips/cancelled/cancel")
        theirs.answer(theirs.request(trip_id="matched")["offer"], "accept")
        theirs.request(trip_id="searching")

        since = ours.events("trip_cancelled")[0]["at"]
        listed = [(trip["trip_id"], trip["status"]) for trip in ours.items("/trips", since=since)]
        # Format 1 keeps no stream of expiring keys.
        statuses = ["searching", "cancelled", "matched"] if released.format > 1 else ["searching"]
        assert listed == [(status, status) for status in statuses]
        assert old.http.delete(theirs.path, params={"force": True}).status_code == 204
