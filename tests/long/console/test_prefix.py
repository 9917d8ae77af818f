"""The pages, behind a proxy that serves them under a prefix."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

PREFIX = "/airport/queue"


@pytest.fixture
def proxy(service):
    strays = []

    class Proxy(BaseHTTPRequestHandler):
        def do_GET(self):
            if not self.path.startswith(f"{PREFIX}/"):
                strays.append(self.path)
                return self.send_error(404)
            reply = service.http.get(self.path.removeprefix(PREFIX))
            self.send_response(reply.status_code)
            self.send_header("Content-Type", reply.headers["content-type"])
            self.end_headers()
            return self.wfile.write(reply.content)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield SimpleNamespace(url=f"http://127.0.0.1:{server.server_port}{PREFIX}")
        server.shutdown()
    assert strays == []


def test_the_console_and_the_docs_work_under_a_prefix(proxy, console, queue):
    queue.join("seen-through-the-proxy")
    page = console(proxy, queue=queue.name)
    expect(page.locator("body")).to_contain_text("seen-through-the-proxy")

    page.goto(f"{proxy.url}/docs#/access/get_me")
    # Swagger UI is slow to draw so large a document on a busy machine.
    page.get_by_role("button", name="Try it out").click(timeout=90_000)
    with page.expect_response(f"{proxy.url}/v1/me") as tried:
        page.get_by_role("button", name="Execute").click()
    assert tried.value.json()["role"] == "operator"
