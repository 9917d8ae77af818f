"""Streams that drop, sit behind a proxy, or number thousands."""

import json
import os
import socket
import time
from contextlib import ExitStack

import httpx
import pytest

from rfifo.open_files import raise_open_file_limit
from tests.support.programs import Program, free_port, need_program
from tests.support.service import QueueApi
from tests.support.waiting import until

# nginx gives up on a silent upstream after 60 s. A stream that outlives a shorter limit outlives that.
READ_TIMEOUT_SECONDS = 17
# Debian's nginx.conf and proxy_params, with paths and addresses of our own. Buffering stays on.
NGINX_CONF = """
daemon off; {user} pid {folder}/pid;
events {{ worker_connections 768; }}
http {{
    sendfile on; tcp_nopush on; gzip on; access_log off;
    client_body_temp_path {folder}; proxy_temp_path {folder}; fastcgi_temp_path {folder};
    uwsgi_temp_path {folder}; scgi_temp_path {folder};
    server {{
        listen 127.0.0.1:{port};
        location / {{ proxy_pass {upstream}; proxy_set_header Host $host; proxy_read_timeout {timeout}s; }}
    }}
}}
"""


@pytest.fixture
def through_nginx(tmp_path, service):
    port, config = free_port(), tmp_path / "nginx.conf"
    user = "user root;" if os.geteuid() == 0 else ""
    places = {"folder": tmp_path, "port": port, "upstream": service.url}
    config.write_text(NGINX_CONF.format(user=user, timeout=READ_TIMEOUT_SECONDS, **places))

    def listens():
        assert nginx.running, nginx.log
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with (
        Program([need_program("nginx"), "-e", "stderr", "-c", config], tmp_path / "nginx.log") as nginx,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=30, trust_env=False) as http,
    ):
        until(listens)
        yield http


def test_a_stream_that_reconnects_shows_the_offer_it_missed_with_the_time_left(on_both_replicas):
    here, there = on_both_replicas(offer_seconds=60)
    here.join("ana")
    with here.stream("/drivers/ana") as states:
        assert next(states)["offer"] is None
    made = here.request()["offer"]
    until(lambda: here.driver("ana")["offer"]["expires_in_seconds"] < 59.9)

    with there.stream("/drivers/ana") as states:
        shown = next(states)["offer"]
    assert (shown["offer_id"], shown["expires_at"]) == (made["offer_id"], made["expires_at"])
    assert 30 < shown["expires_in_seconds"] < 59.9


def test_an_offer_after_long_silence_passes_a_default_nginx_within_a_second(service, through_nginx):
    queue = service.new_queue()
    queue.join("ana")
    with QueueApi(through_nginx, queue.name).stream("/drivers/ana") as states:
        assert next(states)["offer"] is None
        time.sleep(READ_TIMEOUT_SECONDS + 0.5)
        made = queue.request()["offer"]
        made_at = time.monotonic()
        assert next(states)["offer"]["offer_id"] == made["offer_id"]
        assert time.monotonic() - made_at < 1


def test_joins_and_answers_work_with_thousands_of_streams_open(own_service):
    raise_open_file_limit()
    queue = own_service.new_queue(mechanism="strict_fifo", offer_seconds=60)
    driver_ids = [f"d{number}" for number in range(300)]
    queue.join(*driver_ids)

    def next_state(stream):
        return next(json.loads(line[6:]) for line in stream if line.startswith(b"data: "))

    with ExitStack() as stack:
        streams = []
        for driver_id in driver_ids * 10:
            phone = stack.enter_context(socket.create_connection(("127.0.0.1", own_service.port), 30))
            request = f"GET {queue.path}/drivers/{driver_id}/events HTTP/1.1\r\nHost: localhost\r\n\r\n"
            phone.sendall(request.encode())
            streams.append(stack.enter_context(phone.makefile("rb")))
        assert all(stream.readline().startswith(b"HTTP/1.1 200") for stream in streams)
        assert [next_state(stream)["driver_id"] for stream in streams] == driver_ids * 10
        assert own_service.metric("rfifo_open_streams") == 3000

        assert queue.join("newcomer")["position"] == 301
        offer = queue.request()["offer"]
        assert all(next_state(stream)["status"] == "offered" for stream in streams[::300])
        assert queue.answer(offer, "accept")["status"] == "matched"
    until(lambda: own_service.metric("rfifo_open_streams") == 0)
