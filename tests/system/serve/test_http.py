"""What HTTP clients, browsers and proxies send beside the calls themselves."""

import itertools
import json
import re
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager
from http.client import HTTPResponse

import pytest

from tests.support.programs import environment, need_program
from tests.support.service import Service, refusal
from tests.support.waiting import until

APP = "https://app.test"
H2C = "Connection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAMAAABk\r\n"
FLOOR = '{"min_net_earnings": 12}'
FRAMINGS = {
    "length": (f"Content-Length: {len(FLOOR)}\r\n", FLOOR),
    "chunked": ("Transfer-Encoding: chunked\r\n", f"{len(FLOOR):x}\r\n{FLOOR}\r\n0\r\n\r\n"),
}


@pytest.fixture(scope="module")
def tuned(tmp_path_factory, shared_redis):
    settings = {"redis_url": shared_redis.url, "cors_origins": APP, "keep_alive_seconds": 1, "max_streams": 3}
    with Service(tmp_path_factory.mktemp("tuned"), **settings) as running:
        yield running


@contextmanager
def connect(service):
    with socket.create_connection(("127.0.0.1", service.port), timeout=20) as connection:
        yield connection


def head(method, path, headers=""):
    return f"{method} {path} HTTP/1.1\r\nHost: localhost\r\n{headers}\r\n".encode()


def reply_on(connection, method="GET"):
    with HTTPResponse(connection, method=method) as reply:
        reply.begin()
        return reply.status, reply.read()


@pytest.mark.parametrize("body_is_late", [False, True])
@pytest.mark.parametrize("framing", FRAMINGS)
def test_an_offer_to_upgrade_loses_no_body(service, framing, body_is_late):
    queue, (header, body) = service.new_queue(), FRAMINGS[framing]
    with connect(service) as connection:
        for driver, upgrade in (("a", H2C), ("b", H2C), ("c", "")):
            path = f"{queue.path}/drivers/{driver}/join"
            if body_is_late:
                connection.sendall(head("POST", path, f"{upgrade}{header}Expect: 100-continue\r\n"))
                assert connection.recv(100).startswith(b"HTTP/1.1 100")
                connection.sendall(body.encode())
            else:
                connection.sendall(head("POST", path, upgrade + header) + body.encode())
            status, joined = reply_on(connection)
            assert (status, json.loads(joined)["min_net_earnings"]) == (201, 12)


def test_requests_behind_an_offer_to_upgrade_are_each_served_once(service):
    queue, (header, body) = service.new_queue(), FRAMINGS["length"]
    joins = [head("POST", f"{queue.path}/drivers/{name}/join", H2C + header) + body.encode() for name in "ab"]
    with connect(service) as connection, connection.makefile("rb") as replies:
        connection.sendall(head("GET", "/healthz", H2C) + b"".join(joins))
        connection.sendall(head("CONNECT", "/healthz", "Connection: close\r\n"))
        assert re.findall(rb"HTTP/1.1 (\d+)", replies.read()) == [b"200", b"201", b"201", b"405"]


def test_curl_may_ask_for_http2(service):
    url = f"{service.url}{service.new_queue().path}/drivers/a/join"
    command = [need_program("curl"), "--silent", "--http2", "--data", FLOOR, url]
    joined = subprocess.check_output(command, env=environment(no_proxy="*"), timeout=60)
    assert json.loads(joined)["min_net_earnings"] == 12


def test_head_is_answered_like_every_get(guarded):
    queue = guarded.new_queue()
    queue.join("x")
    queue.request(trip_id="x")
    paths = [
        path
        for path, methods in guarded.http.get("/openapi.json").json()["paths"].items()
        if "get" in methods
    ]
    for template in [*paths, "/docs", "/console", "/openapi.json"]:
        path = re.sub(r"{\w+}", "x", template.replace("{queue}", queue.name))
        path += "?contains=ana" * path.endswith("/ids")
        reply = guarded.http.head(path)
        with guarded.http.stream("GET", path) as got:
            assert (reply.status_code, reply.headers["content-type"]) == (200, got.headers["content-type"])
    assert guarded.http.head(queue.path, headers={"Authorization": "none"}).status_code == 401
    assert guarded.http.head(f"{queue.path}/pause").status_code == 405


def test_the_head_of_a_stream_ends_and_frees_its_connection(tuned):
    queue = tuned.new_queue()
    queue.join("a")
    with connect(tuned) as connection:
        connection.sendall(head("HEAD", f"{queue.path}/drivers/a/events"))
        assert reply_on(connection, "HEAD") == (200, b"")
        connection.sendall(head("GET", "/healthz"))
        assert reply_on(connection) == (200, b'{"status":"ok"}')
        until(lambda: tuned.metric("rfifo_open_streams") == 0)


@pytest.mark.parametrize("comes_later", [False, True])
@pytest.mark.parametrize("behind", ["a call", "a stream", "half a body", "half a head"])
def test_streams_with_a_request_behind_them_are_freed_by_a_hang_up(tuned, behind, comes_later):
    queue = tuned.new_queue()
    queue.join("a")
    queue.request(trip_id="t")
    paths = ("/drivers/a/events", "/trips/t/events", "/events/stream")
    streams = [head("GET", queue.path + path) for path in paths]
    second = {
        "a call": head("GET", "/healthz"),
        "a stream": streams[0],
        "half a body": head("POST", f"{queue.path}/trips", "Content-Length: 9\r\n") + b"{",
        "half a head": b"GET /",
    }[behind]
    with ExitStack() as connections:
        for stream in streams:
            connection = connections.enter_context(connect(tuned))
            connection.sendall(stream if comes_later else stream + second)
            # With data left unread, the hang-up would be a reset.
            received = b""
            while b"\n\n" not in received:
                received += connection.recv(10_000)
            connection.sendall(second if comes_later else b"")
        assert refusal(queue.get(paths[0])) == (429, "too_many_streams")
    # Sooner than a stream's own next write.
    until(lambda: tuned.metric("rfifo_open_streams") == 0, 5)
    with queue.stream("/drivers/a") as states:
        assert next(states)["driver_id"] == "a"
    until(lambda: tuned.metric("rfifo_open_streams") == 0)
    assert "A call failed" not in tuned.log


def test_a_stream_whose_connection_is_no_longer_read_is_freed_when_it_writes(tuned):
    queue, floors = tuned.new_queue(), itertools.count()
    queue.join("a")
    with connect(tuned) as connection:
        connection.sendall(head("GET", f"{queue.path}/drivers/a/events"))
        assert connection.recv(100).startswith(b"HTTP/1.1 200")
        # The server reads no further when so many requests wait, and so misses the hang-up.
        connection.sendall(head("GET", "/healthz") * 20)
        assert tuned.metric("rfifo_open_streams") == 1

    def is_freed_by_a_change():
        queue.post("/drivers/a/heartbeat", min_net_earnings=next(floors))
        return tuned.metric("rfifo_open_streams") == 0

    until(is_freed_by_a_change)
    assert "A call failed" not in tuned.log


def test_an_idle_connection_is_closed_when_the_setting_says(tuned):
    with connect(tuned) as connection:
        connection.sendall(head("GET", "/healthz"))
        assert reply_on(connection)[0] == 200
        assert connection.recv(1) == b""


def test_a_connection_in_use_outlasts_the_time_for_an_idle_one(tuned):
    path = f"{tuned.new_queue().path}/drivers/a/join"
    with connect(tuned) as connection:
        connection.sendall(head("GET", "/healthz"))
        assert reply_on(connection)[0] == 200
        connection.sendall(head("POST", path, FRAMINGS["length"][0]))
        time.sleep(1.3)
        connection.sendall(FLOOR.encode())
        assert reply_on(connection)[0] == 201
        assert connection.recv(1) == b""


def preflight(service, origin, headers="authorization"):
    asked = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": headers}
    return service.http.options("/v1/queues/ord/trips", headers={"Origin": origin, **asked})


def test_a_listed_origin_may_send_tracing_and_cache_headers(tuned):
    names = "authorization,baggage,cache-control,sentry-trace,traceparent,tracestate"
    reply = preflight(tuned, APP, names)
    assert (reply.status_code, reply.headers["access-control-allow-headers"]) == (200, names)


def test_a_refused_origin_is_told_of_the_setting(tuned, guarded):
    for service, refused in ((tuned, (403, "foreign_caller")), (guarded, (405, "method_not_allowed"))):
        reply = preflight(service, "https://other.test")
        assert refusal(reply) == refused
        assert "--cors-origins" in reply.text


@pytest.mark.parametrize(
    ("rules", "hint"),
    [
        ({"destinations": [{"name": "a", "trips_per_minute": 1, "earning": 4}]}, "did you mean earnings?"),
        ({"products": {"xl": {"destinations": [{"fare": 4}]}}}, "did you mean earnings?"),
        ({"products": {"xl": {"timeout": 4}}}, "remove it"),
    ],
)
def test_a_hint_names_only_a_key_that_may_stand_there(service, rules, hint):
    errors = service.queue("hinted").put(**rules).json()["errors"]
    assert f"unknown key; {hint}" in [error["message"] for error in errors]
