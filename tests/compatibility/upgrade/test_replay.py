"""Main's load tester works on a release, and closes nothing to one that runs beside main."""

import json

import pytest

from tests.compatibility.upgrade.versions import checked_out_main
from tests.support.programs import rfifo
from tests.support.servers.redis_servers import RedisServer
from tests.support.service import Service

pytestmark = pytest.mark.timeout(func_only=True)


def test_it_warns_that_the_trips_are_posted_and_plays_them(tmp_path, release):
    rows = [f"2030-05-01 08:0{n}:00,{20 + n},10" for n in range(6)]
    (trips := tmp_path / "trips.csv").write_text("\n".join(["time,earnings,minutes", *rows]))
    with (
        RedisServer(tmp_path) as redis,
        Service(tmp_path, command=release.serve, redis_url=redis.url) as old,
        Service(tmp_path, command=checked_out_main().serve, redis_url=redis.url) as new,
    ):
        for replicas in ([old], [new, old]):
            urls = [f"--url={each.url}" for each in replicas]
            result = rfifo("replay", trips, *urls, "--speed", 500, "--keep", "--json")
            summary = json.loads(result.stdout)
            assert "the made-up trips are posted" in result.stderr
            assert (summary["matched"] + summary["unfulfilled"], summary["errors_by_kind"]) == (6, {})
            assert old.http.get("/v1/queues").status_code == 200
