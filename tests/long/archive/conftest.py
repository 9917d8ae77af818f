import pytest

from tests.support.servers.redis_servers import RedisServer
from tests.support.servers.s3 import BUCKET, S3Server


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with S3Server(tmp_path_factory.mktemp("s3")) as running:
        yield running


@pytest.fixture
def s3(server, monkeypatch):
    """Services that the test starts get its variables too."""
    for name, value in server.variables.items():
        monkeypatch.setenv(name, value)
    return server


@pytest.fixture
def bucket(s3, tmp_path):
    return f"s3://{BUCKET}/some/{tmp_path.name}/"


@pytest.fixture(params=["folder", "s3"])
def address(request, tmp_path):
    return str(tmp_path / "new/archive") if request.param == "folder" else request.getfixturevalue("bucket")


@pytest.fixture
def redis(tmp_path):
    with RedisServer(tmp_path) as running:
        yield running
