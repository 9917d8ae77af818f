"""The manual's requests, sent in order to a real service, get the replies that it prints."""

import json
import re

from tests.support.programs import ROOT
from tests.support.service import token

PAGE = (ROOT / "docs/connect/apps.md").read_text()
MORE = "…"
# These differ on each run. The page's value stands for the real one from where it first appears.
IDS = {"offer_id": r"[0-9a-f]+-[0-9a-f]+-[0-9a-f]+", "id": r"\d+-\d+"}
TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z")


def parse(block):
    head, _, body = block.strip().partition("\n\n")
    first_line, *headers = head.splitlines()
    return first_line, dict(header.split(": ", 1) for header in headers), body


def compare(shown, real, real_ids, where, key=None):
    if isinstance(shown, dict):
        assert isinstance(real, dict), where
        keys = shown.keys() - {MORE}
        assert keys <= real.keys() if MORE in shown else keys == real.keys(), where
        for name in keys:
            compare(shown[name], real[name], real_ids, f"{where} .{name}", name)
    elif isinstance(shown, list):
        assert len(shown) == len(real), where
        for index, pair in enumerate(zip(shown, real, strict=True)):
            compare(*pair, real_ids, f"{where} [{index}]")
    elif key in IDS:
        assert re.fullmatch(IDS[key], shown) and re.fullmatch(IDS[key], real), where
        assert real_ids.setdefault(shown, real) == real, where
    elif isinstance(shown, str) and TIME.fullmatch(shown):
        assert TIME.fullmatch(real), where
    elif key == "expires_in_seconds":
        assert real > 0, where
    else:
        assert shown == real, where


def send(http, request, stand_ins):
    for shown, real in stand_ins.items():
        request = re.sub(rf"(?<=[/= ]){re.escape(shown)}(?![\w-])", real, request)
    first_line, headers, body = parse(request)
    with http.stream(*first_line.split(), headers=headers, content=body) as reply:
        if reply.headers.get("content-type", "").startswith("text/event-stream"):
            return reply, next(line for line in reply.iter_lines() if line.startswith("data: "))
        return reply, reply.read().decode()


def test_each_request_gets_the_reply_that_the_manual_shows(guarded):
    signed = re.findall(r"^(\w+)=\$\(rfifo token --role (\w+) --subject ([\w-]+)\)", PAGE, re.MULTILINE)
    stand_ins = {f"${name}": token(role, subject) for name, role, subject in signed}
    blocks = re.findall(r"^```http\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)
    assert blocks
    for block in blocks:
        request, shown = re.split(r"^(?=HTTP/1\.1 )", block, flags=re.MULTILINE)
        where, headers, _ = parse(request)
        # The fixture's client would otherwise call as an operator.
        assert "Authorization" in headers, where
        reply, text = send(guarded.http, request, stand_ins)
        status_line, headers, body = parse(shown)
        assert status_line.split()[1] == str(reply.status_code), (where, text)
        assert headers == {name: reply.headers.get(name) for name in headers}, where
        assert body.startswith("data: ") == text.startswith("data: "), where
        body, text = (each.removeprefix("data: ") or "null" for each in (body, text))
        compare(json.loads(body.replace(MORE, f'"{MORE}": 0')), json.loads(text), stand_ins, where)


def test_every_route_of_a_driver_or_rider_is_shown():
    paths = json.loads((ROOT / "docs/openapi.json").read_text())["paths"]
    routes = [
        f"{method.upper()} {path}"
        for path, methods in paths.items()
        for method, operation in methods.items()
        if re.search(r"/(drivers/|offers|trips)", path)
        and re.search(r"Roles: .*(driver|rider)", operation["description"])
    ]
    patterns = {route: "^" + re.sub(r"{\w+}", r"[\\w-]+", route) + "$" for route in routes}
    assert routes
    assert [route for route in routes if not re.search(patterns[route], PAGE, re.MULTILINE)] == []
