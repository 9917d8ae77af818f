"""The role that reads everything and changes nothing."""

import re

from tests.support.in_process import rfifo
from tests.support.service import SECRET, bearer, refusal


def test_a_viewer_may_use_every_get_and_nothing_else(guarded):
    queue = guarded.new_queue()
    queue.join("x")
    queue.request(trip_id="x")
    before = queue.events("offer_made", "driver_joined"), queue.line()
    for template, methods in guarded.http.get("/openapi.json").json()["paths"].items():
        path = re.sub(r"{\w+}", "x", template.replace("{queue}", queue.name))
        path += "?contains=ana" * path.endswith("/ids")
        for method in methods if path.startswith("/v1") else ():
            with guarded.http.stream(method, path, headers=bearer("viewer", "v")) as reply:
                assert reply.status_code == (200 if method == "get" else 403), (method, path)
    assert (queue.events("offer_made", "driver_joined"), queue.line()) == before


def test_a_page_learns_who_its_caller_is(guarded, service):
    for role in ("viewer", "driver"):
        assert guarded.http.get("/v1/me", headers=bearer(role, "v")).json() == {"role": role, "subject": "v"}
    assert refusal(guarded.http.get("/v1/me", headers={"Authorization": "none"})) == (401, "unauthorized")
    assert service.http.get("/v1/me").json() == {"role": "operator", "subject": None}


def test_a_viewer_can_audit(guarded):
    queue = guarded.new_queue()
    queue.join("a")
    queue.request()
    made = rfifo("token", "--role", "viewer", "--subject", "v", RFIFO_AUTH_SECRET=SECRET)
    audit = rfifo("audit", "--url", guarded.url, "--queue", queue.name, "--token", made.stdout.strip())
    assert audit.returncode == 0, audit.stderr
