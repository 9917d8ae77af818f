"""Uvicorn's supervisor of workers, made patient with those that are still starting."""

import socket
import time

import structlog
from uvicorn import Config
from uvicorn.supervisors.multiprocess import Multiprocess, Process

_START_SECONDS = 300

log = structlog.get_logger()


class Supervisor(Multiprocess):
    """Uvicorn kills a worker that ignores a ping for 5 s, and a worker answers none until it has imported."""

    def __init__(self, config: Config, sockets: list[socket.socket]) -> None:
        super().__init__(config, sockets)
        self._first_pinged: dict[Process, float] = {}
        self._started: set[Process] = set()
        self._slow: set[Process] = set()

    def keep_subprocess_alive(self) -> None:
        self._started = {each for each in self.processes if each in self._started or self._has_started(each)}
        if len(self._started) == len(self.processes):
            self._first_pinged.clear()
            self._slow.clear()
            super().keep_subprocess_alive()

    def _has_started(self, worker: Process) -> bool:
        """Also true of one that has died or run out of time, which uvicorn then replaces."""
        if self.should_exit.is_set() or not worker.process.is_alive():
            return True
        if worker not in self._first_pinged:
            self._first_pinged[worker] = time.monotonic()
            return worker.ping(timeout=0)
        if worker.parent_conn.poll():
            return True
        waited = time.monotonic() - self._first_pinged[worker]
        if waited > _START_SECONDS:
            log.error("A worker did not start, and is replaced. Lower --workers or add CPU.", pid=worker.pid)
            return True
        if waited > self.config.timeout_worker_healthcheck and worker not in self._slow:
            self._slow.add(worker)
            log.warning("A worker is slow to start. The machine may be short of CPU.", pid=worker.pid)
        return False
