import pytest

from rfifo.archive.stores import Folder, StoreFailed


class Unreliable(Folder):
    """`fault` is what becomes of a write: it is "refused", or it is made and its reply is "lost"."""

    fault = None

    def create(self, path, content):
        created = self.fault != "refused" and super().create(path, content)
        if self.fault:
            raise StoreFailed(self.address, self.fault)
        return created


@pytest.fixture
def folder(tmp_path):
    return Unreliable(tmp_path / "archive")
