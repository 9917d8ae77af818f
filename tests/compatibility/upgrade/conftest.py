"""The upgrade run: `make upgrade`. Each test runs from a release to main, and from main back."""

import pytest

from tests.compatibility.release.releases import RELEASES
from tests.compatibility.upgrade.versions import checked_out_main, installed


@pytest.fixture(scope="session", params=RELEASES, ids=str)
def released(request):
    return request.param


@pytest.fixture(scope="session")
def release(released):
    return installed(released)


@pytest.fixture(scope="session", params=["upgrade", "going back"])
def before_and_after(request, release):
    main = checked_out_main()
    return (release, main) if request.param == "upgrade" else (main, release)
