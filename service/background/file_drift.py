"""Says when the rules in force are not those of this replica's queue file."""

import structlog
from prometheus_client import Gauge

from rfifo.config.live.catalog import Catalog, with_airport
from rfifo.config.live.queue import LiveQueue
from rfifo.config.queue.keys import QueueConfig

log = structlog.get_logger()


class FileDrift:
    """It only reports. Replicas that each put their own rules back would take turns for ever."""

    def __init__(self, catalog: Catalog, differs: Gauge) -> None:
        self.queues: set[str] = set()
        self._catalog = catalog
        self._gauge = differs
        # Rules may be large, so each pair is compared once.
        self._compared: dict[str, tuple[QueueConfig, LiveQueue]] = {}

    def compare(self, file: dict[str, QueueConfig]) -> None:
        for name in self._compared.keys() - file.keys():
            del self._compared[name]
            self.queues.discard(name)
            self._gauge.labels(name).set(0)
        for name, config in file.items():
            last_config, last_queue = self._compared.get(name, (None, None))
            queue = self._catalog.copy_of(name)
            if queue and (config is not last_config or queue is not last_queue):
                self._compared[name] = config, queue
                self._report(name, _differing_keys(with_airport(name, config), queue.config))

    def _report(self, name: str, keys: list[str]) -> None:
        self._gauge.labels(name).set(bool(keys))
        if keys:
            self.queues.add(name)
            log.warning(
                "The queue file differs from the rules in force",
                queue=name,
                keys=keys,
                cure="Give every replica the right file, and then save it again or restart one replica.",
            )
        elif name in self.queues:
            self.queues.remove(name)
            log.info("The queue file's rules are in force again", queue=name)


def _differing_keys(ours: QueueConfig, theirs: QueueConfig) -> list[str]:
    in_force = theirs.model_dump(mode="json")
    return [key for key, value in ours.model_dump(mode="json").items() if value != in_force[key]]
