"""Bytes that mean nothing are refused, wherever they stand. None is guessed at, and none gets a 500."""

import re
import socket
from http.client import HTTPResponse

import pytest

from tests.support.service import bearer, refusal, token

# Latin-1, half a character, a lone surrogate, and an overlong slash.
ESCAPES = ("Jos%E9", "Jos%C3", "%ED%A0%80", "%C0%AF")
IN_JSON = (b"Jos\xe9", rb"\ud800", rb"\udc00x", b"\xed\xa0\x80")


@pytest.fixture(scope="module")
def operations(service):
    paths = service.http.get("/openapi.json").json()["paths"]
    return [(method, path, each) for path in paths for method, each in paths[path].items()]


def status_of(service, method, path, *headers):
    """Past the checks that a client's library would make."""
    lines = [b"%b %b HTTP/1.1" % (method, path), b"Host: localhost", *headers, b"", b""]
    with socket.create_connection(("127.0.0.1", service.port), timeout=20) as connection:
        connection.sendall(b"\r\n".join(lines))
        with HTTPResponse(connection) as reply:
            reply.begin()
            return reply.status


def test_two_ids_never_become_one_driver(service):
    queue = service.new_queue()
    for driver_id in (*ESCAPES, "Jos%E8"):
        assert refusal(queue.post(f"/drivers/{driver_id}/join")) == (422, "invalid_request")
    assert status_of(service, b"POST", queue.path.encode() + b"/drivers/Jos\xe9/join") == 400
    queue.join("Jos%C3%A9", "Jos%C3%A8", "Jos%EF%BF%BD", "100%25")
    assert queue.line() == ["José", "Josè", "Jos\ufffd", "100%"]


def test_an_escaped_slash_does_not_lead_to_another_route(service):
    queue = service.new_queue()
    queue.join("ana")
    assert refusal(queue.post("/drivers/ana%2Fleave")) == (422, "invalid_request")
    assert queue.line() == ["ana"]


def test_every_name_in_a_path_or_query_must_be_utf_8(service, operations):
    for method, template, operation in operations:
        for parameter in operation.get("parameters", ()):
            name, place = parameter["name"], parameter["in"]
            for text in ESCAPES[::2] if place != "header" else ():
                path = (
                    template.replace(f"{{{name}}}", text) if place == "path" else f"{template}?{name}={text}"
                )
                reply = service.http.request(method, re.sub(r"{\w+}", "ord", path))
                assert refusal(reply) == (422, "invalid_request"), path
                assert "is not UTF-8" in reply.text, path
    assert refusal(service.http.get("/v1/queues/ord/events?%E9=1")) == (422, "invalid_request")


@pytest.mark.parametrize(
    ("method", "path", "body"),
    [
        ("POST", "/trips", b'{"destination": "TEXT", "earnings": 9}'),
        ("POST", "/trips", b'{"destination": "a", "earnings": 9, "exclude_drivers": ["TEXT"]}'),
        ("POST", "/drivers/a/join", b'{"metadata": {"plate": ["TEXT"]}}'),
        ("POST", "/drivers/a/join", b'{"metadata": {"TEXT": 1}}'),
        ("POST", "/drivers/a/join", b'{"TEXT": 1}'),
        ("POST", "/drivers/a/remove", b'{"reason": "TEXT"}'),
        ("POST", "/heartbeats", b'{"items": [{"driver_id": "TEXT"}]}'),
        ("PUT", "", b'{"lot": "TEXT"}'),
        ("PUT", "", b'{"products": {"TEXT": {}}}'),
    ],
)
def test_a_body_must_be_utf_8_with_no_lone_surrogate(service, method, path, body):
    queue = service.new_queue()
    for text in IN_JSON:
        reply = service.http.request(method, queue.path + path, content=body.replace(b"TEXT", text))
        assert refusal(reply) == (422, "invalid_request")


def test_a_pause_stands_though_its_reason_cannot_be_read(service):
    for text in IN_JSON:
        reply = service.http.post(f"{service.new_queue().path}/pause", content=b'{"reason": "%b"}' % text)
        assert (reply.json()["paused"], reply.json()["pause_reason"]) == (True, None)


@pytest.mark.parametrize("length", [b"0" * 5000, b"0" * 5000 + b"2", b"9" * 5000, b"-1", b"\xb2"], ids=len)
def test_a_length_that_is_no_plain_number_is_refused(service, length):
    assert status_of(service, b"POST", b"/v1/queues/ord/trips", b"Content-Length: " + length) in (400, 422)


@pytest.mark.parametrize(
    "name",
    [
        *(b"Authorization", b"Idempotency-Key", b"Last-Event-ID", b"Host", b"Origin", b"Content-Type"),
        *(b"If-None-Match", b"If-Modified-Since", b"Range", b"Access-Control-Request-Method"),
    ],
)
def test_no_header_makes_the_service_fail(service, guarded, name):
    calls = [
        (b"POST", b"/v1/queues/ord/drivers/nobody/leave"),
        (b"HEAD", b"/v1/queues/ord/events/stream"),
        (b"GET", b"/console"),
        (b"HEAD", b"/docs/static/swagger-ui.css"),
    ]
    for value in (
        b"\xe9\xff",
        b"Bearer \xed\xa0\x80.\xe9.",
        b"[",
        b"1" * 5000 + b"-1",
        b"bytes=0-" + b"9" * 5000,
    ):
        assert status_of(guarded, *calls[0], name + b": " + value) == 401
        for call in calls:
            assert status_of(service, *call, name + b": " + value) < 500, (call, value[:20])


@pytest.mark.parametrize("folder", ["/docs/static", "/console", "/driver", "/v1"])
def test_no_name_of_a_file_makes_the_service_fail(service, folder):
    for name in (*ESCAPES, "%00", "a" * 5000):
        assert service.http.get(f"{folder}/{name}").status_code == 404


def test_a_lone_surrogate_in_a_token_names_nobody(guarded):
    assert guarded.http.get("/v1/me", headers=bearer("driver", "\ud800")).status_code == 401
    headers = {"Authorization": f"Bearer {token('driver', 'ana', products=[chr(0xD800)])}"}
    assert guarded.new_queue().post("/drivers/ana/join", headers).status_code == 201


@pytest.mark.parametrize("path", ["/events", "/stats"])
def test_no_time_makes_the_service_fail(service, path):
    for time in ("0001-01-01T00:00:00+23:59", "9999-12-31T23:59:59-23:59", "0000-01-01T00:00:00Z"):
        assert service.queue("ord").get(path, since=time).status_code in (200, 422)
