import shutil

import pytest

from tests.support.history.archived_days import Archive, Key, recorded_minutes


@pytest.fixture(scope="session")
def minutes(tmp_path_factory):
    return recorded_minutes(tmp_path_factory.mktemp("recording"))


@pytest.fixture(scope="session")
def events_of(minutes):
    """By a file's number."""
    return dict(enumerate(minutes, 1))


@pytest.fixture(scope="session")
def key(tmp_path_factory):
    return Key(tmp_path_factory.mktemp("key") / "public.pem")


@pytest.fixture(scope="session")
def written(tmp_path_factory, minutes, key):
    archive = Archive(tmp_path_factory.mktemp("written"))
    archive.add(minutes, key)
    return archive


@pytest.fixture
def archive(written, tmp_path):
    """A signed one, for the test to doctor."""
    return Archive(shutil.copytree(written.folder, tmp_path / "archive"))


@pytest.fixture
def empty(tmp_path):
    return Archive(tmp_path / "empty")
