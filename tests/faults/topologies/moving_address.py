"""One address that follows the primary, as a managed Redis has. This class plays the provider."""

import time

from tests.faults.topologies.base import Node, Topology
from tests.support.servers.network import Door
from tests.support.waiting import until

# How long the provider takes to notice that the primary has failed.
_NOTICE_SECONDS = 1.0


class MovingAddressTopology(Topology):
    own_faults = ("hand_over_to_a_replica",)

    def build(self) -> None:
        self._primary = self.add_primary_and_replicas()
        self._address = self.network.door(self._primary.party, self._primary.port)
        self._unaware: list[Node] = []
        self.url = f"redis://127.0.0.1:{self._address.port}"

    @property
    def primary(self) -> Node:
        return self._primary

    @property
    def service_doors(self) -> list[Door]:
        return [self._address]

    def await_failover(self, candidates: list[Node]) -> None:
        time.sleep(_NOTICE_SECONDS)
        heir = max(candidates, key=lambda node: node.client.info("replication")["slave_repl_offset"])
        self._promote(heir)
        self._tell(candidates)

    def force_failover(self) -> None:
        self._promote(self.replicas[0])
        time.sleep(0.3)

    def hand_over(self) -> None:
        """The old primary becomes a replica. Its connections stay open, and answer READONLY."""
        heir, old = self.replicas[0], self._primary
        old.ask("FAILOVER", "TO", "127.0.0.1", heir.door.port)
        until(lambda: heir.role == "master" and old.role == "slave", 60)
        self._promote(heir)

    def settle(self) -> None:
        self._tell(self.nodes)
        super().settle()

    def _promote(self, heir: Node) -> None:
        heir.ask("REPLICAOF", "NO", "ONE")
        heir.ask("CONFIG", "REWRITE")
        self._primary = heir
        self._unaware = self.replicas
        self.network.run(self._move_address(heir))

    async def _move_address(self, heir: Node) -> None:
        self._address.party, self._address.inner_port = heir.party, heir.port

    def _tell(self, reachable: list[Node]) -> None:
        for node in [node for node in self._unaware if node in reachable]:
            node.ask("REPLICAOF", "127.0.0.1", self._primary.door.port)
            node.ask("CONFIG", "REWRITE")
            self._unaware.remove(node)
