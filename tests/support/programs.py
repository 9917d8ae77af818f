"""Programs that tests start. Each listens on loopback, and is stopped by its process id."""

import os
import random
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# Where .ci/run installs programs from conda-forge.
PROGRAMS = ROOT / ".programs"
NODE_MODULES = ROOT / "node_modules"
RFIFO = [sys.executable, "-m", "rfifo"]
# MinIO refuses port 13333. Workers draw from separate ports, so none takes that of another's stopped server.
_PORTS = range(
    14_000 + int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw")),
    32_000,
    int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", "1")),
)
_ports_given = set()


def _missing(name):
    """Skips the test, except where CI has promised to install everything."""
    (pytest.fail if os.environ.get("REQUIRE_TEST_PROGRAMS") else pytest.skip)(f"{name} is not installed")


def need_program(name):
    folders = (Path(sys.executable).parent, PROGRAMS / "tools/bin", os.environ["PATH"], "/usr/sbin")
    path = shutil.which(name, path=os.pathsep.join(map(str, folders)))
    if not path:
        _missing(name)
    return path


def need_npm_package(name):
    if not (NODE_MODULES / name).exists():
        _missing(f"npm's {name}")


def need_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("this machine has no IPv6")


def free_port():
    """Below the range of outgoing connections, so that it is still free when its server restarts."""
    while True:
        port = random.SystemRandom().choice(_PORTS)
        with suppress(OSError), socket.socket() as probe:
            probe.bind(("127.0.0.1", port))
            if port not in _ports_given:
                _ports_given.add(port)
                return port


def environment(**variables):
    """This process's variables, without any setting of the service that the developer has exported."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("RFIFO_")}
    return inherited | {name: str(value) for name, value in variables.items()}


def rfifo(*arguments, seconds=120, **variables):
    """Runs a command to its end."""
    command = [*RFIFO, *map(str, arguments)]
    return subprocess.run(
        command, env=environment(**variables), capture_output=True, text=True, timeout=seconds
    )


class Program:
    """Starts on entering a `with`, and can be killed and started again. Its output goes to `log_file`."""

    def __init__(self, command, log_file, **variables):
        self.command = [str(word) for word in command]
        self.log_file = log_file
        self.process = None
        self._variables = variables

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.kill()
            raise
        return self

    def __exit__(self, *_):
        self.stop()

    @property
    def log(self):
        return self.log_file.read_text(errors="replace")

    @property
    def running(self):
        return self.process is not None and self.process.poll() is None

    def spawn(self):
        self.log_file.parent.mkdir(parents=True, exist_ok=True)
        with self.log_file.open("ab") as log:
            self.process = subprocess.Popen(
                self.command,
                env=environment(**self._variables),
                cwd=self.log_file.parent,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def start(self):
        self.spawn()

    def kill(self):
        """With its workers, and with no chance to tidy up."""
        if self.running:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()

    @contextmanager
    def killed(self):
        self.kill()
        try:
            yield
        finally:
            self.start()

    @contextmanager
    def frozen(self):
        """Its connections stay open, and nothing answers on them."""
        os.killpg(self.process.pid, signal.SIGSTOP)
        try:
            yield
        finally:
            os.killpg(self.process.pid, signal.SIGCONT)

    def stop(self):
        if self.running:
            self.process.send_signal(signal.SIGCONT)
            self.process.terminate()
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(10)
            self.kill()
