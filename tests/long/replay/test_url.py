"""The commands call the address that they were given, such as a proxy's with a path."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from rfifo.cli.remote import service_url
from rfifo.errors import UserError
from tests.support.programs import rfifo

PREFIX = "/a%2fb/%7E/%41%3A"


class Refusing(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.send_error(403)

    def do_PUT(self):
        self.do_GET()

    def log_message(self, *_):
        pass


@pytest.mark.parametrize("command", ["audit", "replay"])
def test_the_path_is_sent_byte_for_byte(command, trips_file):
    arguments = [trips_file] if command == "replay" else ["--queue", "ord"]
    with ThreadingHTTPServer(("127.0.0.1", 0), Refusing) as server:
        server.asked = []
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        rfifo(command, *arguments, "--url", f"http://127.0.0.1:{server.server_port}{PREFIX}/")
        server.shutdown()
    assert {path.partition("/v1/queues/")[0] for path in server.asked} == {PREFIX}


def test_a_query_is_refused_without_being_shown():
    with pytest.raises(UserError, match=r"^--url may have a path, but no query\.$"):
        service_url("http://127.0.0.1:8000/?key=hush")
