"""Schemathesis, seeded: no 5xx, and no reply that breaks the OpenAPI document."""

import subprocess
from pathlib import Path

from tests.support.programs import environment, need_program
from tests.support.service import SECRET, Service, token

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_headers_conformance"
REACHED_STORE = ("200", "201", "409")


def schemathesis(service, folder, checks, *options):
    command = [need_program("schemathesis"), "run", f"{service.url}/openapi.json", *options]
    command += ["--checks", f"{checks},response_schema_conformance", "--seed", "1"]
    command += ["--header", f"Authorization: Bearer {token('operator', 'schemathesis')}"]
    command += ["--generation-database", "none", "--suppress-health-check", "all"]
    # A stream never ends.
    command += ["--exclude-operation-id-regex", "^follow_"]
    variables = environment(NO_PROXY="*", SCHEMATHESIS_HOOKS=Path(__file__).with_name("null_bodies.py"))
    result = subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True, timeout=400)
    assert result.returncode == 0, result.stdout


def test_calls_that_break_the_document_are_refused_as_it_says(tmp_path):
    # A bad item among many is refused inside a 200, and a pause takes any body.
    # If-Match is judged before a patch.
    (tmp_path / "schemathesis.toml").write_text(
        '[[operations]]\ninclude-operation-id = ["heartbeats", "import_drivers", "pause"]\n'
        'checks.negative_data_rejection.expected-statuses = ["200", "4xx"]\n'
        '[[operations]]\ninclude-method = "PATCH"\n'
        'checks.negative_data_rejection.expected-statuses = ["4xx"]\n'
    )
    with Service(tmp_path, auth_secret=SECRET) as service:
        options = ("--phases", "examples,coverage,fuzzing", "--max-examples", "10")
        schemathesis(service, tmp_path, f"{CHECKS},negative_data_rejection", *options)
        assert service.metric("rfifo_http_requests_total", status="422") > 100


def test_calls_that_keep_to_the_document_get_replies_that_do(tmp_path):
    # Calls on made-up queues would never get past a 404.
    (tmp_path / "schemathesis.toml").write_text('[parameters]\n"path.queue" = "fuzzed"\n')
    with Service(tmp_path, auth_secret=SECRET) as service:
        queue = service.new_queue("fuzzed")
        queue.join("driver-17", "another")
        queue.request(trip_id="trip-1")
        options = ("--phases", "fuzzing", "--mode", "positive", "--max-examples", "40")
        schemathesis(service, tmp_path, CHECKS, *options, "--exclude-method", "DELETE")
        for route in ("/v1/queues/{queue}/drivers/{driver_id}/join", "/v1/queues/{queue}/trips"):
            replies = [
                service.metric("rfifo_http_requests_total", route=route, status=s) for s in REACHED_STORE
            ]
            assert sum(filter(None, replies)) > 5
