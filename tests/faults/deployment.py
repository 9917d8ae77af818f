"""Two replicas of the service, their Redis, their archive and a receiver of webhooks, all on loopback."""

from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from tests.faults.pool import ReplicaPool
from tests.faults.topologies.base import Topology
from tests.faults.topologies.cluster import ClusterTopology
from tests.faults.topologies.moving_address import MovingAddressTopology
from tests.faults.topologies.sentinel import SentinelTopology
from tests.support.servers.network import Door, Network
from tests.support.servers.receiver import Receiver
from tests.support.service import Service
from tests.support.waiting import until

TOPOLOGIES = {"sentinel": SentinelTopology, "cluster": ClusterTopology, "address": MovingAddressTopology}


@dataclass
class Deployment:
    network: Network
    redis: Topology
    # By the names that the network knows them by.
    services: dict[str, Service]
    # One before each replica. Clients go through it only while it is losing replies.
    front_doors: list[Door]
    http: ReplicaPool
    receiver: Receiver
    archive: Path

    def await_changes(self, stopwatch=None, count=30):
        stopwatch = stopwatch or self.http.changes
        enough = stopwatch.count + count
        until(lambda: stopwatch.count >= enough, 45)

    def settle(self):
        """Until Redis is whole again, and each replica of the service acknowledges changes."""
        self.redis.settle()
        for stopwatch in self.http.changes_at:
            self.await_changes(stopwatch, 10)


@contextmanager
def deployment(folder, topology, **settings):
    with Network() as network, Receiver() as receiver, ExitStack() as stack:
        # As a real one does, which also makes for fewer and fuller messages.
        receiver.seconds_to_answer = 0.03
        redis = TOPOLOGIES[topology](folder, network, stack)
        archive = folder / "archive"
        # Often, so that faults strike while files are being written.
        settings |= {"archive": archive, "archive_seconds": 0.5}
        services = {
            name: Service(
                folder, redis_url=f"{redis.url}?client_name={name}", **receiver.settings, **settings
            )
            for name in ("service-1", "service-2")
        }
        for service in services.values():
            stack.push(service)
            service.spawn()
        until(lambda: all(service.is_ready() for service in services.values()), 90, every=0.2)
        doors = [network.door(name, service.port) for name, service in services.items()]
        http = ReplicaPool([service.port for service in services.values()])
        stack.callback(lambda: network.run(http.__aexit__()))
        yield Deployment(network, redis, services, doors, http, receiver, archive)
