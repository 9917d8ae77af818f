import pytest

from tests.support.history.copying import UnreliableFolder


@pytest.fixture
def folder(tmp_path):
    return UnreliableFolder(tmp_path / "archive")
