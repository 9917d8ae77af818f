"""Which servers run the scripts as Redis Functions. On the others, each call builds its script anew."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from rfifo.dispatch.store.connection.address import Node
from rfifo.dispatch.store.connection.backoff import Backoff


class Fallback(NamedTuple):
    reason: str
    # False for another refusal from a server that was already doing without them.
    is_new: bool


class Functions:
    def __init__(self) -> None:
        self.loaded_on: set[Node] = set()
        # Called for each load that a server refuses, and each time that it loses the library.
        self.on_fallback: list[Callable[[Fallback], None]] = []
        self._refusing: set[Node] = set()
        self._backoffs: defaultdict[Node, Backoff] = defaultdict(Backoff)

    def due_to_load(self, nodes: Iterable[Node]) -> list[Node]:
        """A server that goes on refusing is asked less and less often."""
        due = [node for node in nodes if node not in self.loaded_on and self._backoffs[node].is_due]
        for node in due:
            self._backoffs[node].note_try()
        return due

    def note_loaded(self, node: Node) -> None:
        self.loaded_on.add(node)
        self._refusing.discard(node)

    def note_fallback(self, node: Node, reason: Exception) -> None:
        fallback = Fallback(str(reason), is_new=node not in self._refusing)
        self.loaded_on.discard(node)
        self._refusing.add(node)
        for callback in self.on_fallback:
            callback(fallback)
