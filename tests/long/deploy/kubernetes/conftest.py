import pytest

from tests.compatibility.release.releases import LATEST
from tests.long.deploy.kubernetes.api_server import Namespace, api_server
from tests.long.deploy.kubernetes.pods import Pods
from tests.system.deploy.shipped import output_of, run


@pytest.fixture(scope="package")
def kubeconfig(tmp_path_factory):
    with api_server(tmp_path_factory.mktemp("kubernetes")) as path:
        yield path


@pytest.fixture
def namespace(kubeconfig):
    return Namespace(kubeconfig)


@pytest.fixture
def pods(tmp_path):
    with Pods(tmp_path) as running:
        yield running


@pytest.fixture(scope="package")
def released(tmp_path_factory):
    """The folder deploy/ of the latest release."""
    if run("git", "cat-file", "-e", LATEST.commit)[0] != 0:
        pytest.skip("this clone's history lacks the release")
    folder = tmp_path_factory.mktemp("released")
    output_of("git", "archive", f"--output={folder / 'deploy.tar'}", LATEST.commit, "deploy")
    output_of("tar", "-xf", folder / "deploy.tar", "-C", folder)
    return folder / "deploy"
