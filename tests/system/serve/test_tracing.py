"""Traces, as an OTLP receiver gets them."""

import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from opentelemetry.proto.collector.trace.v1.trace_service_pb2 import ExportTraceServiceRequest
from structlog.testing import capture_logs

from rfifo.service.tracing.switch import start_tracing
from tests.support.programs import environment
from tests.support.service import SECRET, Service, token

TRACE, PARENT = "ab" * 16, "cd" * 8


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.batches += ExportTraceServiceRequest.FromString(body).resource_spans
        self.send_response(200)
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def receiver():
    with HTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.batches, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def test_a_call_continues_its_trace_down_to_the_script(receiver, tmp_path, shared_redis, monkeypatch):
    monkeypatch.setenv("OTEL_EXPORTER_OTLP_ENDPOINT", receiver.url)
    monkeypatch.setenv("OTEL_SERVICE_NAME", "airport-queue")
    # Only the shutdown can send them.
    monkeypatch.setenv("OTEL_BSP_SCHEDULE_DELAY", "600000")
    monkeypatch.setenv("no_proxy", "*")
    sent = token("driver", "a")
    headers = {"Authorization": f"Bearer {sent}", "traceparent": f"00-{TRACE}-{PARENT}-01"}
    with Service(tmp_path, redis_url=shared_redis.url, auth_secret=SECRET) as service:
        queue = service.new_queue()
        assert queue.post(f"/drivers/a/join?access_token={sent}", headers).status_code == 201
        assert not receiver.batches

    (batch,) = receiver.batches
    spans = [span for scope in batch.scope_spans for span in scope.spans]
    continued = {span.name: span for span in spans if span.trace_id.hex() == TRACE}
    call = continued["POST /v1/queues/{queue}/drivers/{driver_id}/join"]
    assert (call.kind, call.parent_span_id.hex()) == (call.SPAN_KIND_SERVER, PARENT)
    attributes = {each.key: each.value.string_value for each in call.attributes}
    assert attributes["http.route"] == "/v1/queues/{queue}/drivers/{driver_id}/join"
    assert continued["script join"].parent_span_id == call.span_id
    # Neither the probes nor the background loops start a trace.
    assert [span.name for span in spans if not span.parent_span_id] == ["PUT /v1/queues/{queue}"]
    assert "airport-queue" in str(batch.resource)
    assert sent.split(".")[1] not in str(batch)


@pytest.mark.parametrize(
    ("variables", "warning"),
    [
        ({"OTEL_EXPORTER_OTLP_ENDPOINT": "", "OTEL_SERVICE_NAME": "queue"}, ""),
        ({"OTEL_SDK_DISABLED": "TRUE"}, ""),
        ({"OTEL_TRACES_EXPORTER": "none"}, ""),
        ({"OTEL_TRACES_EXPORTER": "zipkin"}, "OTEL_TRACES_EXPORTER must be otlp"),
        ({"OTEL_EXPORTER_OTLP_PROTOCOL": "grpc"}, "must be http/protobuf"),
    ],
)
def test_tracing_stays_off(receiver, monkeypatch, variables, warning):
    for name, value in ({"OTEL_EXPORTER_OTLP_ENDPOINT": receiver.url} | variables).items():
        monkeypatch.setenv(name, value)
    with capture_logs() as logged:
        assert start_tracing() is None
    assert [warning in line["event"] for line in logged] == ([True] if warning else [])


def test_the_service_needs_no_sdk_and_names_the_extra_when_asked_to_trace(receiver):
    program = """
import sys
sys.modules["opentelemetry.sdk"] = sys.modules["opentelemetry.exporter"] = None
from rfifo.service import app
assert app.start_tracing() is None
"""
    variables = environment(OTEL_EXPORTER_OTLP_ENDPOINT=receiver.url)
    printed = subprocess.check_output([sys.executable, "-c", program], env=variables, text=True, timeout=60)
    assert "randomized-fifo[otel]" in printed
