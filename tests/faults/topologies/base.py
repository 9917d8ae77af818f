"""What the topologies share: data nodes with the shipped settings, which meet only through the network."""

import itertools
from abc import ABC, abstractmethod
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import redis

from tests.support.programs import ROOT, free_port
from tests.support.servers.network import Door, Network
from tests.support.servers.redis_servers import RedisServer
from tests.support.waiting import until

SHIPPED = ROOT / "deploy/sentinel"
# All queues of a run share it, and so share a Cluster slot.
AIRPORT = "ord"


class Node(RedisServer):
    """Others reach it by its `door` and know it as `party`. Its `client` is never cut off."""

    door: Door
    party: str


class Topology(ABC):
    url: str
    # The faults that only some topologies have.
    own_faults: tuple[str, ...]

    def __init__(self, folder: Path, network: Network, stack: ExitStack) -> None:
        self.network = network
        self.nodes: list[Node] = []
        self._folder, self._stack = folder, stack
        self._parties = (f"127.0.0.{number}" for number in itertools.count(2))
        self.build()
        self.settle()

    @abstractmethod
    def build(self) -> None: ...

    @property
    @abstractmethod
    def primary(self) -> Node:
        """The node that is meant to take the airport's writes."""

    @abstractmethod
    def force_failover(self) -> None:
        """Promotes a replica while the primary still takes writes."""

    @property
    def replicas(self) -> list[Node]:
        primary = self.primary
        return [node for node in self.nodes if node is not primary]

    @property
    def service_doors(self) -> list[Door]:
        """Those through which the service sends its scripts."""
        return [node.door for node in self.nodes]

    def await_failover(self, candidates: list[Node]) -> None:
        until(lambda: any(node.role == "master" for node in candidates), 60)

    def settle(self) -> None:
        def is_settled() -> bool:
            try:
                return self.is_settled()
            except redis.RedisError:
                return False

        until(is_settled, 60, every=0.1)

    def is_settled(self) -> bool:
        """Both replicas follow the primary, and no node's file is out of date after a resynchronisation."""
        primary, replicas = self.primary, self.replicas
        own, *theirs = [node.client.info("replication", "persistence") for node in (primary, *replicas)]
        links = [(state.get("master_port"), state.get("master_link_status")) for state in theirs]
        return (
            links == [(primary.door.port, "up")] * 2
            and own.get("min_slaves_good_slaves") == 2
            and not any(s["aof_rewrite_in_progress"] or s["aof_rewrite_scheduled"] for s in (own, *theirs))
        )

    def add_data_node(self, port: int | None = None, **options: Any) -> Node:
        port = port or free_port()
        announced = {"replica_announce_ip": "127.0.0.1", "replica_announce_port": port}
        node = self.start_node(port, [], include=f'"{SHIPPED / "redis.conf"}"', **announced, **options)
        self.nodes.append(node)
        return node

    def add_primary_and_replicas(self) -> Node:
        primary = self.add_data_node()
        for _ in range(2):
            self.add_data_node(replicaof=f"127.0.0.1 {primary.door.port}")
        until(lambda: primary.client.info("replication")["connected_slaves"] == 2)
        return primary

    def start_node(self, door_port: int, lines: list[str], **options: Any) -> Node:
        party = next(self._parties)
        node = Node(self._folder, more_lines=[f"bind-source-addr {party}", *lines], **options)
        node.party, node.door = party, self.network.door(party, node.port, door_port)
        return self._stack.enter_context(node)


def addresses(nodes: list[Node]) -> str:
    return ",".join(f"127.0.0.1:{node.door.port}" for node in nodes)
