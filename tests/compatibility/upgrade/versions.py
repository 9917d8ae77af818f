"""The releases and main, each as the command that runs it."""

import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.support.programs import ROOT, environment

_INSTALL_SECONDS = 600


@dataclass(frozen=True)
class Version:
    python: tuple[str, ...]

    @property
    def serve(self):
        return [*self.python, "-m", "rfifo", "serve"]

    def package_folder(self, cwd, **variables):
        """Where `rfifo` comes from, when it is started in that folder with those variables."""
        command = [*self.python, "-c", "import rfifo; print(rfifo.__path__[0])"]
        return Path(_run(*command, cwd=cwd, env=environment(**variables))).resolve()


def checked_out_main():
    main = Version(("env", f"PYTHONPATH={ROOT}", sys.executable))
    assert main.package_folder(tempfile.gettempdir()) == (ROOT / "rfifo").resolve()
    return main


def installed(release, extra=None):
    """Installs it on first use, with the versions of its dependencies that it was released with."""
    home = ROOT / ".release" / "-".join(filter(None, (release.commit, extra, sys.implementation.cache_tag)))
    # -I keeps the working directory off the path. Child processes don't inherit it, so PYTHONPATH goes too.
    version = Version(("env", "-u", "PYTHONPATH", str(home / "bin/python"), "-I"))
    if not (home / "installed").exists():
        _install(release.commit, f".[{extra}]" if extra else ".", version, home)
        (home / "installed").touch()
    found = version.package_folder(ROOT, PYTHONPATH=ROOT)
    assert found.is_relative_to(home.resolve()), f"{found} stands in for the release"
    return version


def _install(commit, package, version, home):
    if subprocess.run(["git", "cat-file", "-e", commit], cwd=ROOT, capture_output=True).returncode:
        pytest.exit(
            f"The upgrade run installs the release from git history, which lacks the commit {commit}. "
            "Use a full clone: `git fetch --unshallow` completes a shallow one.",
            returncode=1,
        )
    with tempfile.TemporaryDirectory() as folder:
        # A zip would lose the links in rfifo/.
        archive, source = Path(folder, "release.tar"), Path(folder, "source")
        _run("git", "archive", "--output", archive, commit, cwd=ROOT)
        shutil.unpack_archive(archive, source, filter="data")
        _run(sys.executable, "-m", "venv", "--clear", home)
        _run(*version.python, "-m", "pip", "install", "--constraint", "constraints.txt", package, cwd=source)


def _run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=_INSTALL_SECONDS, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()
