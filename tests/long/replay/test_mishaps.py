"""A replay counts what a stall costs, and leaves no mess however it ends."""

import json
import os
import pty
import signal
import subprocess
import time

import pytest

from tests.support.programs import RFIFO, Program, environment, free_port
from tests.support.service import Service
from tests.support.waiting import until


class Replay(Program):
    """Has started once it plays."""

    def __init__(self, trips_file, *urls, speed=60, limit=40):
        flags = [*(f"--url={url}" for url in urls), f"--limit={limit}"]
        command = [*RFIFO, "replay", trips_file, *flags, "--speed", speed, "--json", "--max-p99-ms", 1000]
        super().__init__(command, trips_file.with_name("replay.log"))

    def start(self):
        self.spawn()
        until(lambda: "Playing" in self.log, 90)

    def interrupt(self, *numbers):
        for number in numbers:
            self.process.send_signal(number)
            time.sleep(0.02)

    def summary(self, status):
        assert self.process.wait(100) == status, self.log
        assert "Traceback" not in self.log
        summary, _ = json.JSONDecoder().raw_decode(self.log[self.log.index("{\n") :])
        ended = summary["matched"] + summary["unfulfilled"] + sum(summary["other_outcomes"].values())
        assert (ended, summary["trips"] + summary["unplayed"]) == (summary["trips"], 40)
        return summary


@pytest.fixture(scope="module")
def second_replica(tmp_path_factory, shared_redis):
    with Service(tmp_path_factory.mktemp("second"), redis_url=shared_redis.url) as running:
        yield running


@pytest.fixture(autouse=True)
def _no_queues(service):
    service.delete_queues()


def replay_queues(service):
    names = [each["name"] for each in service.http.get("/v1/queues").json()["items"]]
    return [name for name in names if name.startswith("replay-")]


def test_calls_that_are_still_unanswered_at_the_end_count(service, trips_file):
    with Replay(trips_file, service.url, speed=15) as replay:
        [queue] = map(service.queue, replay_queues(service))
        drivers = len(queue.line())
        began = time.monotonic()
        with service.frozen():
            time.sleep(6)
            replay.interrupt(signal.SIGINT)
            until(lambda: "Stopping" in replay.log)
        seconds = time.monotonic() - began
        summary = replay.summary(130)
    # Each driver owed a heartbeat a second. Most were due over a second before the end.
    assert 0.8 * 6 * drivers < summary["requests"] < 2 * (seconds + 2) * drivers
    assert summary["latency_ms"]["p50"] > 1000


def test_each_call_that_was_due_in_a_stall_counts(service, trips_file):
    with Replay(trips_file, service.url, speed=15, limit=3) as replay:
        [queue] = map(service.queue, replay_queues(service))
        drivers = len(queue.line())
        with service.frozen():
            time.sleep(6)
        assert replay.process.wait(100) == 1
    summary, _ = json.JSONDecoder().raw_decode(replay.log[replay.log.index("{\n") :])
    # Each driver owes a heartbeat a second, and up to three leave with a trip.
    assert summary["requests"] > (summary["seconds"] - 1) * (drivers - 3)
    assert "--max-p99-ms allows" in replay.log
    # Only a call that the freeze caught on its way to Redis may fail: its time there has run out.
    errors = summary["errors_by_kind"]
    assert errors.pop("store_unavailable", 0) <= drivers + 3
    assert (errors, replay_queues(service)) == ({}, [])


@pytest.mark.parametrize(
    ("numbers", "status"),
    [([signal.SIGINT], 130), ([signal.SIGINT] * 3, 130), ([signal.SIGTERM], 1), ([signal.SIGHUP], 1)],
    ids=["once", "thrice", "term", "hup"],
)
def test_a_signal_gets_a_summary_and_leaves_no_queue(service, trips_file, numbers, status):
    with Replay(trips_file, service.url) as replay:
        assert replay_queues(service)
        replay.interrupt(*numbers)
        summary = replay.summary(status)
    assert summary["interrupted"] and summary["unplayed"]
    assert summary["queues_left"] == replay_queues(service) == []


def test_ctrl_c_held_down_to_the_end_changes_no_status(service, trips_file):
    with Replay(trips_file, service.url) as replay:
        until(lambda: replay.interrupt(signal.SIGINT) or replay.process.poll() is not None, 60, every=0)
        assert replay.summary(130)["queues_left"] == replay_queues(service) == []


def test_a_signal_while_queues_are_made_leaves_none(service, trips_file):
    command = [*RFIFO, "replay", trips_file, "--url", service.url, "--queues", 20]
    with Program(command, trips_file.with_name("replay.log")) as replay:
        until(lambda: replay_queues(service), 90)
        replay.process.send_signal(signal.SIGINT)
        assert replay.process.wait(60) == 130
    assert "800 not played" in replay.log and "Traceback" not in replay.log
    assert replay_queues(service) == []


@pytest.mark.parametrize("ends", [os.pipe, pty.openpty], ids=["pipe", "terminal"])
def test_output_that_is_closed_ends_it_and_leaves_no_queue(service, trips_file, ends):
    ours, its = ends()
    command = [*RFIFO, "replay", trips_file, "--url", service.url, "--speed", "1"]
    with subprocess.Popen(command, env=environment(), stdout=its, stderr=its) as replay:
        try:
            os.close(its)
            with os.fdopen(ours) as output:
                assert any("Playing" in line for line in output)
            assert replay.wait(60) == 1
        finally:
            replay.kill()
    assert replay_queues(service) == []


def test_it_cleans_up_past_a_replica_that_hangs(service, second_replica, trips_file):
    with Replay(trips_file, second_replica.url, service.url) as replay, second_replica.frozen():
        replay.interrupt(signal.SIGINT, signal.SIGINT)
        assert replay.summary(130)["queues_left"] == replay_queues(service) == []


def test_it_plays_and_cleans_up_past_a_dead_replica(service, trips_file):
    trips_file.write_text("\n".join(["time,earnings,minutes", *["2030-05-01 08:00:07,30,10"] * 40]))
    dead = f"http://127.0.0.1:{free_port()}"
    command = [*RFIFO, "replay", trips_file, "--url", dead, "--url", service.url, "--limit", 3, "--json"]
    with Program([*command, "--speed", 500], trips_file.with_name("replay.log")) as replay:
        assert replay.process.wait(100) == 0, replay.log
    summary = json.loads(replay.log[replay.log.index("{\n") :])
    assert f"No queue service answers at {dead}" in replay.log
    assert (summary["matched"] + summary["unfulfilled"], replay_queues(service)) == (3, [])


def test_with_the_service_dead_every_trip_has_an_outcome_and_the_queue_is_named(
    service, second_replica, trips_file
):
    with Replay(trips_file, second_replica.url, speed=800) as replay, second_replica.killed():
        summary = replay.summary(1)
    assert summary["other_outcomes"]["failed"] > 20
    assert summary["queues_left"] == replay_queues(service) != []

    [advice] = [line for line in replay.log.splitlines() if "curl" in line]
    subprocess.run(["sh", "-c", advice], env=environment(no_proxy="*"), check=True, capture_output=True)
    assert replay_queues(service) == []


def test_a_second_signal_stops_the_wait_for_a_service_that_hangs(service, second_replica, trips_file):
    with Replay(trips_file, second_replica.url) as replay, second_replica.frozen():
        replay.interrupt(signal.SIGINT, signal.SIGINT)
        replay.process.wait(20)
        assert replay.summary(130)["queues_left"] == replay_queues(service) != []
