"""The service's own processes are stopped or killed."""

import os
import signal
import socket
from contextlib import ExitStack, suppress
from datetime import datetime

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.support.service import Service
from tests.support.waiting import until


def test_another_replica_moves_the_trip_on_when_the_one_that_offered_it_is_killed(tmp_path, own_redis):
    with (
        Service(tmp_path, redis_url=own_redis.url) as doomed,
        Service(tmp_path, redis_url=own_redis.url) as heir,
    ):
        queue = doomed.new_queue(mechanism="strict_fifo", offer_seconds=1.0)
        queue.join("ana", "ben")
        # The worst case: the replica that dies is also the one that was watching the deadline.
        with heir.frozen():
            offer = queue.request()["offer"]
            [key] = own_redis.client.keys(f"*:{queue.name}:??????")
            until(lambda: own_redis.client.hget(key, "sweeper"))
        doomed.kill()
        [second, *_] = until(lambda: heir.queue(queue.name).events("offer_made", driver_id="ben"))

    late = datetime.fromisoformat(second["at"]) - datetime.fromisoformat(offer["expires_at"])
    assert 0 <= late.total_seconds() < 2


@pytest.mark.parametrize("workers", [1, 2])
def test_sigterm_with_streams_open_is_a_clean_exit_within_five_seconds(tmp_path, workers):
    with Service(tmp_path, workers=workers) as service, ExitStack() as stack:
        queue = service.queue("ord")
        queue.join("ana")
        streams = [stack.enter_context(queue.stream("/drivers/ana")) for _ in range(20)]
        assert all(next(states)["position"] == 1 for states in streams)

        service.process.terminate()
        assert service.process.wait(5) == 0
        # A stream that was cut, rather than ended, raises here.
        assert [list(states) for states in streams] == [[]] * 20
        assert '"level": "error"' not in service.log
        assert "Traceback" not in service.log


@pytest.mark.parametrize("workers", [1, 2])
def test_the_embedded_server_keeps_everything_when_the_service_is_killed(tmp_path, workers):
    with Service(tmp_path, workers=workers) as service:
        queue = service.new_queue(mechanism="strict_fifo", offer_seconds=600)
        queue.join("ana", "ben", "cy")
        queue.answer(queue.request(trip_id="taken")["offer"], "accept")
        offer = queue.request()["offer"]
        events = queue.events()

        # Only the first process, as `kill -9` or a lack of memory would. The rest must go by themselves.
        first = service.process
        try:
            first.kill()
            first.wait()
            until(lambda: not _listens(service.port), 10)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(first.pid, signal.SIGKILL)
        service.start()

        assert queue.events()[: len(events)] == events
        assert queue.line() == ["ben", "cy"]
        assert queue.trip("taken")["driver_id"] == "ana"
        assert queue.answer(offer, "accept")["status"] == "matched"


def test_no_counter_falls_between_scrapes_of_two_workers(tmp_path, own_redis, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with Service(tmp_path, redis_url=own_redis.url, workers=2) as service:
        until(lambda: service.log.count("Loaded a queue") == 2, 60)
        queue = service.new_queue()
        workers = _workers_of(service)
        # A connection stays with one worker, so each call makes a new one.
        service.http.headers["Connection"] = "close"
        queue.get()
        last = {}

        def trip_then_scrape():
            queue.join("ana")
            queue.answer(queue.request()["offer"], "accept")
            counts = _counters(service)
            assert [series for series in last if counts.get(series, -1) < last[series]] == []
            last.update(counts)

        for resting in workers * 3:
            os.kill(resting, signal.SIGSTOP)
            try:
                trip_then_scrape()
            finally:
                os.kill(resting, signal.SIGCONT)
        os.kill(workers[0], signal.SIGKILL)
        until(lambda: set(_workers_of(service)) - set(workers), 60)
        for _ in range(4):
            trip_then_scrape()

        accepts = {"route": "/v1/queues/{queue}/offers/{offer_id}/accept"}
        assert service.metric("rfifo_http_requests_total", **accepts) == 10
        assert service.metric("rfifo_trips_total", queue=queue.name, outcome="matched") == 10


def _workers_of(service):
    """Each worker keeps a file of metrics, named for its process."""
    return [int(file.stem.rpartition("_")[2]) for file in service.log_file.parent.glob("*/gauge_livesum_*")]


def _counters(service):
    return {
        (sample.name, *sorted(sample.labels.items())): sample.value
        for family in text_string_to_metric_families(service.http.get("/metrics").text)
        if family.type in ("counter", "histogram")
        for sample in family.samples
    }


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
