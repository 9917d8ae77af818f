"""The shipped nginx configuration, in front of two replicas."""

import re
import socketserver
import threading
from contextlib import ExitStack, contextmanager

import pytest

from tests.support.service import QueueApi, bearer, refusal
from tests.support.waiting import until
from tests.system.deploy.servers import Proxy


@pytest.fixture
def proxy(tmp_path, replicas):
    with Proxy(tmp_path, [replica.port for replica in replicas]) as running:
        running.http.headers.update(bearer("operator", "tests"))
        yield running


@pytest.fixture
def queue(proxy, replicas):
    """A new queue, called through the proxy."""
    return QueueApi(proxy.http, replicas[0].new_queue(offer_seconds=600).name)


def open_streams(replicas):
    return [replica.metric("rfifo_open_streams") for replica in replicas]


def test_streams_on_both_replicas_pass_each_event_as_it_comes(queue, replicas):
    queue.join("ana")
    with ExitStack() as stack:
        streams = [
            stack.enter_context(queue.stream("/drivers/ana", bearer("driver", "ana"))) for _ in range(4)
        ]
        assert [next(stream)["status"] for stream in streams] == ["waiting"] * 4
        assert all(open_streams(replicas))

        offer = queue.request()["offer"]
        assert [next(stream)["offer"]["offer_id"] for stream in streams] == [offer["offer_id"]] * 4
    until(lambda: open_streams(replicas) == [0, 0])


def test_an_app_carries_on_when_its_replica_stops(queue, replicas):
    queue.join("ana")
    with ExitStack() as stack:
        stream = stack.enter_context(queue.stream("/drivers/ana"))
        next(stream)
        holder = replicas[open_streams(replicas).index(1)]
        holder.stop()
        stack.callback(holder.start)
        assert list(stream) == []

        queue.join("ben", "cleo", "dev")
        with queue.stream("/drivers/ana") as again:
            assert next(again)["position"] == 1


def test_the_console_and_its_files_pass(proxy):
    files = re.findall(r'(?:src|href)="(console/[^"]+)"', proxy.http.get("/console").text)
    assert {proxy.http.get(file).status_code for file in files} == {200}


@pytest.mark.parametrize("path", ["/metrics", "/metrics?name=up", "/%6detrics", "/metrics%0a"])
def test_metrics_stay_behind_the_proxy(proxy, path):
    reply = proxy.http.get(path)
    assert (reply.status_code, reply.headers["content-type"]) == (404, "text/html")


def test_the_service_is_the_one_to_refuse_a_large_body(queue):
    assert refusal(queue.post("/trips", destination="x" * 20_000)) == (413, "body_too_large")


@contextmanager
def losing_replies(requests):
    """A replica that reads each request and hangs up. Yields its port."""

    class HangUp(socketserver.StreamRequestHandler):
        def handle(self):
            requests.append(self.rfile.readline().split()[0])

    with socketserver.TCPServer(("127.0.0.1", 0), HangUp) as server:
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()


@pytest.mark.parametrize(("method", "times_sent"), [("POST", 1), ("GET", 2)])
def test_only_a_read_is_sent_again_when_its_reply_is_lost(tmp_path, method, times_sent):
    requests = []
    with (
        losing_replies(requests) as first,
        losing_replies(requests) as second,
        Proxy(tmp_path, [first, second]) as proxy,
    ):
        assert proxy.http.request(method, "/v1/queues/ord/trips").status_code == 502
    assert requests == [method.encode()] * times_sent
