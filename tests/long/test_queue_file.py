"""A queue file under a running service, and the embedded server beneath it."""

import json
import stat
import tempfile
from pathlib import Path

import redis

from rfifo.dispatch.store.server.embedded import embedded_server
from tests.support.in_process import rfifo
from tests.support.samples.lots import OHARE, SWAPPED, polygon
from tests.support.service import Service, refusal
from tests.support.waiting import until


def test_a_changed_file_is_picked_up_and_a_bad_one_is_refused(tmp_path):
    file = tmp_path / "queues.toml"
    file.write_text("[queues.a]\n[queues.b]\n")
    with Service(tmp_path, config=file, workers=2) as service:
        queue = service.queue("a")
        queue.join("x", "y", "z")
        file.write_text('[queues.a]\nmechanism = "strict_fifo"\n[queues.c]\n')
        until(lambda: service.queue("c").get().is_success)
        assert (queue.get().json()["mechanism"], queue.line()) == ("strict_fifo", list("xyz"))
        until(lambda: service.http.delete("/v1/queues/b").is_success)
        assert queue.post("/plan/reset").status_code == 200

        for bad in ("[queues.a]\npatience = 3\n[queues.c]\npatience = 0", '[queues.a]\nairport = "other"'):
            file.write_text(bad)
            until(lambda: service.metric("rfifo_queue_file_invalid") == 1)
            assert queue.get().json()["mechanism"] == "strict_fifo"
            file.write_text('[queues.a]\nmechanism = "strict_fifo"\n')
            until(lambda: service.metric("rfifo_queue_file_invalid") == 0)
        assert "queues.c.patience" in service.log


def test_a_replica_says_when_another_file_has_replaced_its_rules(tmp_path, own_redis):
    file, older = tmp_path / "queues.toml", tmp_path / "older.toml"
    older.write_text("[queues.a]\npatience = 3\n[queues.b]\n")
    file.write_text("[queues.a]\npatience = 7\n[queues.b]\n")

    def differs(replica):
        return [replica.metric("rfifo_queue_file_differs", queue=name) for name in "ab"]

    with Service(tmp_path, config=file, redis_url=own_redis.url, workers=2) as service:
        assert differs(service) == [0, 0]
        with Service(tmp_path, config=older, redis_url=own_redis.url) as odd:
            until(lambda: differs(service) == [1, 0])
            assert differs(odd) == [0, 0]
        queue = service.queue("a")
        assert (differs(service), queue.get().json()["rules"]["patience"]) == ([1, 0], 3)
        warning = next(line for line in service.log.splitlines() if "differs from the rules" in line)
        assert "patience" in warning

        file.touch()
        until(lambda: differs(service) == [0, 0])
        assert [event["type"] for event in queue.events()].count("queue_configured") == 3
        assert queue.get().json()["rules"]["patience"] == 7


def test_a_lot_file_is_watched_and_cannot_strand_the_line(tmp_path):
    file, lot_file = tmp_path / "queues.toml", tmp_path / "lot.geojson"
    file.write_text('[queues.a]\nlot_file = "lot.geojson"\n')
    lot_file.write_text(json.dumps(polygon(OHARE)))
    with Service(tmp_path, config=file) as service:
        queue = service.queue("a")
        queue.join("x", latitude=41.9995, longitude=-87.885)
        lot_file.write_text(json.dumps(polygon(SWAPPED)))
        until(lambda: service.metric("rfifo_queue_file_invalid") == 1)
        assert "force_lot_move = true" in service.log

        service.stop()
        service.start()
        assert (queue.get().json()["rules"]["lot"], queue.line()) == (polygon(OHARE), ["x"])
        assert refusal(queue.put()) == (409, "defined_by_file")

        file.write_text(file.read_text() + "force_lot_move = true\n")
        until(lambda: queue.get().json()["rules"]["lot"] == polygon(SWAPPED))


def test_queues_places_and_estimates_survive_a_restart(tmp_path):
    with Service(tmp_path) as service:
        queue = service.new_queue(replan_seconds=0.1)
        queue.join("a", "b")
        queue.request(earnings=42)
        until(lambda: queue.get("/plan").json()["bins"])
        second = rfifo("serve", "--port", 0, "--data-dir", tmp_path / "data")
        assert (second.returncode, "Another rfifo is using" in second.stderr) == (2, True)

        service.stop()
        assert service.process.returncode == 0
        service.start()
        version = queue.get("/plan").json()["version"]
        until(lambda: queue.get("/plan").json()["version"] > version)
        assert queue.get("/plan").json()["bins"][0]["min_net_earnings"] == 42
        assert queue.line() == ["a", "b"]


def test_no_other_user_can_reach_the_embedded_server():
    with tempfile.TemporaryDirectory() as folder, embedded_server(Path(folder) / "data") as url:
        socket_folder = Path(url.removeprefix("unix://")).parent
        modes = [stat.S_IMODE(each.stat().st_mode) for each in (socket_folder, Path(folder) / "data")]
        assert modes == [0o700, 0o700]
        assert redis.from_url(url).config_get("port") == {"port": "0"}
    assert not socket_folder.exists()
