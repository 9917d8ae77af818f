import pytest

from tests.support.copying import UnreliableFolder


@pytest.fixture
def folder(tmp_path):
    return UnreliableFolder(tmp_path / "archive")
