"""What a worker counts itself. With several workers, prometheus-client adds them up through shared files."""

import os
from collections.abc import Callable
from pathlib import Path

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, disable_created_metrics
from prometheus_client.multiprocess import MultiProcessCollector, mark_process_dead

from rfifo import __version__

SHARED_FOLDER_VARIABLE = "PROMETHEUS_MULTIPROC_DIR"
_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5)


class WorkerMetrics:
    def __init__(self) -> None:
        disable_created_metrics()  # type: ignore[no-untyped-call]
        self.registry = CollectorRegistry()
        shared_folder = os.environ.get(SHARED_FOLDER_VARIABLE)
        own = None if shared_folder else self.registry
        if shared_folder:
            MultiProcessCollector(self.registry)  # type: ignore[no-untyped-call]
            _forget_dead_workers(Path(shared_folder))

        # prometheus-client's Info does not work with several workers.
        Gauge(
            "rfifo_build_info",
            "Always 1, with this replica's version as a label",
            ["version"],
            registry=own,
            multiprocess_mode="livemax",
        ).labels(__version__).set(1)
        self.open_streams = Gauge(
            "rfifo_open_streams", "Streams open on this replica", registry=own, multiprocess_mode="livesum"
        )
        self.queue_file_invalid = Gauge(
            "rfifo_queue_file_invalid",
            "1 while this replica refuses its queue file and keeps the old rules",
            registry=own,
            multiprocess_mode="livemax",
        )
        self.queue_file_differs = Gauge(
            "rfifo_queue_file_differs",
            "1 while the queue's rules in force are not those of this replica's queue file",
            ["queue"],
            registry=own,
            multiprocess_mode="livemax",
        )
        self.script_fallbacks = Counter(
            "rfifo_script_fallbacks",
            "Times that Redis refused or lost the library of Functions, so that scripts ran by EVALSHA",
            registry=own,
        )
        self._requests = Counter(
            "rfifo_http_requests", "Replies of this replica", ["method", "route", "status"], registry=own
        )
        self._seconds = Histogram(
            "rfifo_http_request_seconds", "Time to reply", ["method", "route"], registry=own, buckets=_SECONDS
        )
        # Looking a series up by its labels costs more than counting.
        self._series: dict[tuple[str, str, int], tuple[Callable[[], None], Callable[[float], None]]] = {}

    def count_reply(self, method: str, route: str, status: int, seconds: float) -> None:
        labels = (method, route, status)
        if labels not in self._series:
            self._series[labels] = (
                self._requests.labels(*labels).inc,
                self._seconds.labels(*labels[:2]).observe,
            )
        count, observe = self._series[labels]
        count()
        observe(seconds)


def _forget_dead_workers(folder: Path) -> None:
    """A killed worker's gauges would stay for ever. The worker that replaces it clears them."""
    for pid in {int(file.stem.rpartition("_")[2]) for file in folder.glob("gauge_live*.db")}:
        try:
            os.kill(pid, 0)
        except OSError:
            mark_process_dead(pid)  # type: ignore[no-untyped-call]
