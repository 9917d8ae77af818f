"""The shipped nginx configuration, in front of two replicas."""

import re
import socketserver
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path

import httpx
import pytest

from tests.long.failures.callers import new_key
from tests.support.servers.network import Network
from tests.support.service import SECRET, QueueApi, Service, bearer, refusal
from tests.support.waiting import until
from tests.system.deploy.servers import Proxy


@contextmanager
def proxy_to(folder, ports):
    with Proxy(folder, ports) as proxy:
        proxy.http.headers.update(bearer("operator", "tests"))
        proxy.await_look_ups()
        yield proxy


@pytest.fixture
def proxy(tmp_path, replicas):
    with proxy_to(tmp_path, [replica.port for replica in replicas]) as running:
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


@pytest.mark.skipif(not Path("/proc/net/if_inet6").exists(), reason="this machine has no IPv6")
def test_it_listens_on_ipv6_too(proxy):
    assert httpx.get(f"http://[::1]:{proxy.port}/healthz", trust_env=False).status_code == 200


CALLS = {
    "a read": lambda queue, _: queue.get("/drivers/ana"),
    "a heartbeat": lambda queue, _: queue.post("/drivers/ana/heartbeat"),
    "a change with a key": lambda queue, number: queue.post(f"/drivers/d{number}/join", new_key()),
}


@pytest.fixture(scope="module")
def cut_off_replica(tmp_path_factory, store):
    with Network() as network:
        url = store.url.replace(str(store.port), str(network.door("redis", store.port).port))
        with (
            Service(tmp_path_factory.mktemp("cut-off"), redis_url=url, auth_secret=SECRET) as replica,
            network.cut({"redis"}),
        ):
            until(lambda: not replica.is_ready())
            yield replica


@pytest.mark.parametrize("call", CALLS)
def test_the_other_replica_answers_for_one_that_is_cut_off_from_redis(
    tmp_path, replicas, cut_off_replica, call
):
    direct = replicas[0].new_queue()
    direct.join("ana")
    refused_before = refusals(cut_off_replica)
    with proxy_to(tmp_path, [cut_off_replica.port, replicas[0].port]) as proxy:
        queue = QueueApi(proxy.http, direct.name)
        assert [reply for number in range(3) if (reply := CALLS[call](queue, number)).is_error] == []
        # It is out now, so even calls that can't be sent twice pass.
        queue.join("ben", "cleo")
    assert refusals(cut_off_replica) > refused_before


def refusals(replica):
    return replica.metric("rfifo_http_requests_total", status="503") or 0


def test_it_starts_while_one_name_does_not_resolve_and_finds_that_replica_later(tmp_path, replicas):
    proxy = Proxy(tmp_path, [replica.port for replica in replicas])
    proxy.names.known.remove("rfifo-2")
    with proxy:
        until(lambda: proxy.http.get("/readyz").is_success)
        assert {proxy.http.get("/readyz").status_code for _ in range(6)} == {200}

        proxy.names.known.add("rfifo-2")
        with replicas[0].killed():
            until(lambda: proxy.http.get("/readyz").is_success)


@contextmanager
def stand_in(requests, reply_to):
    """A replica that notes each request's method, and sends the reply for its path. Yields its port."""

    class Handler(socketserver.StreamRequestHandler):
        def handle(self):
            method, path, _ = self.rfile.readline().decode().split()
            while self.rfile.readline().strip():
                pass
            requests.append(method)
            self.wfile.write(reply_to(path))

    with socketserver.TCPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()


def with_status(status):
    return f"HTTP/1.1 {status} -\r\nContent-Length: 0\r\nConnection: close\r\n\r\n".encode()


@pytest.mark.parametrize(("reply", "status"), [(b"", 502), (with_status(503), 503)], ids=["lost", "503"])
@pytest.mark.parametrize(
    ("method", "path", "headers", "times_sent"),
    [
        ("POST", "/trips", {}, 1),
        ("POST", "/drivers/heartbeat%20/rejoin", {}, 1),
        ("POST", "/trips", {"Idempotency-Key": "k"}, 2),
        ("POST", "/heartbeats", {}, 2),
        ("GET", "/trips", {}, 2),
    ],
)
def test_only_a_call_that_is_safe_to_repeat_is_sent_again(
    tmp_path, reply, status, method, path, headers, times_sent
):
    requests = []
    with (
        stand_in(requests, lambda _: reply) as first,
        stand_in(requests, lambda _: reply) as second,
        proxy_to(tmp_path, [first, second]) as proxy,
    ):
        assert proxy.http.request(method, f"/v1/queues/ord{path}", headers=headers).status_code == status
    assert requests == [method] * times_sent


def test_one_queues_503_from_every_replica_stops_no_other_queue(tmp_path):
    def reply_to(path):
        return with_status(503 if path.endswith("newer") else 200)

    with (
        stand_in([], reply_to) as first,
        stand_in([], reply_to) as second,
        proxy_to(tmp_path, [first, second]) as proxy,
    ):
        statuses = [proxy.http.get(f"/v1/queues/{name}").status_code for name in ["newer", "ord"] * 4]
    assert statuses == [503, 200] * 4
