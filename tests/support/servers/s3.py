"""A real S3 server on loopback."""

import httpx

from tests.support.programs import Program, free_port, need_program
from tests.support.waiting import until

BUCKET = "records"
_USER, _PASSWORD = "tester", "password-for-tests"


def s3_variables(port):
    """With all of these, a client asks no other host, whether for files or for credentials."""
    endpoint = f"http://127.0.0.1:{port}"
    return {
        "AWS_ENDPOINT_URL": endpoint,
        "AWS_METADATA_ENDPOINT": endpoint,
        "AWS_REGION": "us-east-1",
        "AWS_ACCESS_KEY_ID": _USER,
        "AWS_SECRET_ACCESS_KEY": _PASSWORD,
    }


class S3Server(Program):
    """MinIO, with one bucket."""

    def __init__(self, folder):
        self.port = free_port()
        self.variables = s3_variables(self.port)
        (folder / "minio" / BUCKET).mkdir(parents=True)
        super().__init__(
            [
                *(need_program("minio"), "server", folder / "minio", "--quiet"),
                *("--address", f"127.0.0.1:{self.port}", "--certs-dir", folder / "certs"),
            ],
            folder / "minio.log",
            MINIO_ROOT_USER=_USER,
            MINIO_ROOT_PASSWORD=_PASSWORD,
            MINIO_BROWSER="off",
            # It would ask its makers for a newer version.
            MINIO_UPDATE="off",
        )

    def start(self):
        self.spawn()
        until(self._is_ready, 60)

    def _is_ready(self):
        assert self.running, self.log
        try:
            url = f"http://127.0.0.1:{self.port}/minio/health/cluster"
            return httpx.get(url, trust_env=False).is_success
        except httpx.TransportError:
            return False
