"""`rfifo.__version__` is the only source of the version."""

import re

import pytest

from rfifo import __version__
from tests.support.programs import ROOT, rfifo
from tests.support.service import Service


def test_the_command_prints_it():
    assert rfifo("--version").stdout == f"{__version__}\n"


@pytest.mark.parametrize("workers", [1, 2])
def test_the_service_shows_it_in_one_series_and_in_its_document(tmp_path, workers):
    with Service(tmp_path, workers=workers) as service:
        series = re.findall(r"^rfifo_build_info.*", service.http.get("/metrics").text, re.MULTILINE)
        assert series == [f'rfifo_build_info{{version="{__version__}"}} 1.0']
        assert service.http.get("/openapi.json").json()["info"]["version"] == __version__


def test_the_image_is_tagged_with_it():
    files = [ROOT / "docker-compose.yml", *(file for file in ROOT.glob("deploy/**/*") if file.is_file())]
    tags = {tag for file in files for tag in re.findall(r"randomized-fifo:(\S+)", file.read_text())}
    assert tags == {__version__}
