"""The page and its files, without a browser."""

import httpx
import pytest

from tests.support.service import refusal


@pytest.mark.parametrize("path", ["/", "/console", "/console/"])
def test_the_page_is_reached_with_no_token(guarded, path):
    reply = httpx.get(guarded.url + path, follow_redirects=True, trust_env=False)

    assert (reply.status_code, reply.url.path) == (200, "/console")
    assert reply.headers["content-type"].startswith("text/html")


def test_the_policy_allows_only_the_services_own_files(service):
    policy = service.http.get("/console").headers["content-security-policy"]
    sources = dict(directive.split(" ", 1) for directive in policy.split("; "))

    assert sources["default-src"] == sources["frame-ancestors"] == "'none'"
    assert set(sources.values()) == {"'none'", "'self'", "'script'"}


def test_a_file_that_the_browser_has_is_not_sent_again(service):
    tag = service.http.get("/console/main.js").headers["etag"]

    assert service.http.get("/console/main.js", headers={"If-None-Match": tag}).status_code == 304
    assert service.http.get("/console/data/api.js", headers={"If-None-Match": tag}).status_code == 200


@pytest.mark.parametrize("name", ["missing.js", "page.py", "..%2Fpage.py"])
def test_no_other_file_is_served(service, name):
    assert refusal(service.http.get(f"/console/{name}")) == (404, "not_found")
