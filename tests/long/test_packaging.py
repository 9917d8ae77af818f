"""The folders beside rfifo/ reach a wheel through links, which a build can drop without a word."""

import subprocess
import sys
import tarfile
from zipfile import ZipFile

from rfifo import __version__
from tests.support.programs import ROOT

LINKED = ("service", "dispatch", "config")


def build(target, source, folder):
    command = [sys.executable, "-m", "hatchling", "build", "--target", target, "--directory", folder]
    subprocess.run(command, cwd=source, check=True)
    (built,) = folder.iterdir()
    assert built.name.startswith(f"randomized_fifo-{__version__}")
    return built


def packaged_files(wheel):
    with ZipFile(wheel) as archive:
        return {name: archive.read(name) for name in archive.namelist() if ".dist-info/" not in name}


def source_files():
    for installed_as, folder in {"rfifo": "rfifo", **{f"rfifo/{name}": name for name in LINKED}}.items():
        for file in (ROOT / folder).rglob("*"):
            if file.is_file() and "__pycache__" not in file.parts:
                yield f"{installed_as}/{file.relative_to(ROOT / folder)}"


def test_wheels_from_the_checkout_and_the_sdist_hold_all_of_rfifo_and_nothing_else(tmp_path):
    from_checkout = packaged_files(build("wheel", ROOT, tmp_path / "wheel"))
    assert set(from_checkout) == set(source_files())
    assert {
        "rfifo/dispatch/store/lua/scripts/drivers/join.lua",
        "rfifo/service/pages/console/static/index.html",
        "rfifo/config/samples/ord.toml",
    } <= set(from_checkout)

    with tarfile.open(build("sdist", ROOT, tmp_path / "sdist")) as sdist:
        # Python has had filters only since 3.11.4.
        sdist.extraction_filter = getattr(tarfile, "data_filter", None)
        sdist.extractall(tmp_path / "unpacked")
    (unpacked,) = (tmp_path / "unpacked").iterdir()
    assert packaged_files(build("wheel", unpacked, tmp_path / "wheel-from-sdist")) == from_checkout
