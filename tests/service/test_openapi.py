"""Schemathesis, seeded: no 5xx, and no reply that breaks the OpenAPI document."""

import subprocess

from tests.support.programs import environment, need_program
from tests.support.service import SECRET, Service, token

CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
    "negative_data_rejection",
]
# Calls on made-up queues would never get past a 404.
REAL_NAMES = """
[[operations]]
include-tag = ["drivers", "trips", "offers"]
parameters = {{ "path.queue" = "ord", "path.offer_id" = "{offer_id}" }}
"""


def test_generated_calls_keep_to_the_document(tmp_path):
    with Service(tmp_path, auth_secret=SECRET) as service:
        queue = service.queue("ord")
        queue.join("driver-17", "another")
        offer = queue.request(trip_id="trip-1")["offer"]
        (tmp_path / "schemathesis.toml").write_text(REAL_NAMES.format(**offer))
        options = {
            "--checks": ",".join(CHECKS),
            "--header": f"Authorization: Bearer {token('operator', 'schemathesis')}",
            # A stream never ends.
            "--exclude-operation-id-regex": "^follow_",
            "--phases": "examples,coverage,fuzzing",
            "--max-examples": "20",
            "--seed": "1",
            "--generation-database": "none",
            "--suppress-health-check": "all",
        }
        command = [need_program("schemathesis"), "run", f"{service.url}/openapi.json"]
        command += [word for option in options.items() for word in option]
        result = subprocess.run(
            command, cwd=tmp_path, env=environment(NO_PROXY="*"), capture_output=True, text=True, timeout=400
        )
        assert result.returncode == 0, result.stdout
        assert len(queue.events("driver_joined")) > 10
        assert len(queue.events("trip_requested")) > 5
        assert service.metric("rfifo_http_requests_total", status="422") > 100
