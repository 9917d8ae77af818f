"""Runs commands and scripts on the server that holds their key."""

import asyncio
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

from redis.exceptions import (
    AskError,
    ClusterDownError,
    MovedError,
    NoPermissionError,
    NoScriptError,
    OutOfMemoryError,
    ReadOnlyError,
    ResponseError,
    TryAgainError,
)

from rfifo.dispatch.store.connection.address import Address, Node
from rfifo.dispatch.store.connection.backoff import Backoff
from rfifo.dispatch.store.connection.functions import Functions
from rfifo.dispatch.store.connection.link import Command, Link, Unconfirmed
from rfifo.dispatch.store.connection.topology import Topology
from rfifo.dispatch.store.refusals import StoreFull, StoreUnavailable, StoreUnfit
from rfifo.dispatch.store.scripting.scripts import LIBRARY, Script

_NOT_SERVING = (AskError, ClusterDownError, NoPermissionError, ReadOnlyError, TryAgainError)
# What a primary answers once another has taken its place.
_DEPOSED_CODES = {"MASTERDOWN", "MISCONF", "NOREPLICAS", "READONLY", "UNBLOCKED"}
_NOT_SERVING_CODES = {"BUSY", *_DEPOSED_CODES}
_RECONNECT_GAP_SECONDS = 1.0
_FORBIDDEN_PHRASES = ("unknown command", "unknown subcommand", "not allowed", "not supported", "disabled")


def is_forbidden(error: Exception) -> bool:
    """Whether the server lacks the command, or keeps it from this user."""
    cause = error.__cause__ if isinstance(error, StoreUnavailable) else error
    # A server that can't write to its disk also calls commands disabled.
    if not isinstance(cause, ResponseError) or cause.status_code in _NOT_SERVING_CODES:
        return False
    return isinstance(cause, NoPermissionError) or any(
        each in str(cause).lower() for each in _FORBIDDEN_PHRASES
    )


class Client:
    """A command is sent a second time only when the server has said that it did not run the first."""

    def __init__(self, address: Address, *, wait_for_replicas: int = 0, lanes: int = 4) -> None:
        self.address = address
        self.topology = Topology(address)
        # Servers that would soon evict keys to make room. They get no more writes.
        self.nearly_evicting: set[Node] = set()
        # Servers whose writes could not be confirmed. They get none either, so their timers stand still.
        self.short_of_replicas: set[Node] = set()
        # The shards of a Cluster that are unavailable while others serve.
        self.shards_down: set[Node] = set()
        # Why no call may be made yet, while the server is not known to be fit for them.
        self.unusable: str | None = None
        self.on_primary_moved: list[Callable[[], None]] = []
        # Called when an address has come to lead to another server.
        self.on_server_replaced: list[Callable[[Node], None]] = []
        self.functions = Functions()
        self.wait_for_replicas = wait_for_replicas
        self._lanes = lanes
        self._links: dict[Node, Link] = {}
        # By server and command, for those that the service can do without.
        self._backoffs: defaultdict[tuple[Node, object], Backoff] = defaultdict(Backoff)
        self._identities: dict[Node, object] = {}
        self._reconnected_at = float("-inf")

    async def run(self, script: Script, key: str, arguments: bytes, *, confirm: bool = False) -> Any:
        """With `confirm`, the reply waits for the replicas that the client was set to wait for."""
        node = self._node_for(key, writes=script.writes)
        if script.needs_memory and node in self.nearly_evicting:
            raise StoreFull("Redis is about to evict keys")
        if script.writes and node in self.short_of_replicas:
            raise StoreUnavailable("Redis has too few replicas to confirm a change")
        # A Cluster refuses a script whose keys are partly there while their slot moves. The second never is.
        spans_keys = self.address.kind == "cluster" and "{" in key
        inputs = (b"2", key, f"{key}:none", arguments) if spans_keys else (b"1", key, arguments)
        if script.function and node in self.functions.loaded_on:
            try:
                return await self.send(node, ("FCALL", script.function, *inputs), confirm=confirm)
            except (ResponseError, StoreUnavailable) as error:
                is_barred = is_forbidden(error) and "'fcall'" in str(error).lower()
                if not (is_barred or str(error).startswith("Function not found")):
                    raise
                # Calls that were under way together all meet the same loss.
                if node in self.functions.loaded_on:
                    self.functions.note_fallback(node, error)
        try:
            return await self.send(node, ("EVALSHA", script.sha, *inputs), confirm=confirm)
        except NoScriptError:
            return await self.send(node, ("EVAL", script.source, *inputs), confirm=confirm)

    async def command(self, name: str, key: str, *arguments: str | int, confirm: bool = False) -> Any:
        return await self.send(self._node_for(key, writes=confirm), (name, key, *arguments), confirm=confirm)

    async def send(self, node: Node, command: Command, *, confirm: bool = False, moved: bool = False) -> Any:
        link = self._links.get(node)
        if link is None:
            link = Link(partial(self.address.connection, node), self._lanes, self.wait_for_replicas)
            self._links[node] = link
        try:
            return await link.send(command, confirm=confirm)
        except MovedError as error:
            if self.address.kind != "cluster":
                raise StoreUnfit(
                    "This Redis is a Cluster. Start --redis-url with redis+cluster:// or rediss+cluster://."
                ) from error
            if moved:
                raise StoreUnavailable("the key's slot is on the move") from error
            target = self.topology.redirected(node, error.host, error.port)
            return await self.send(target, command, confirm=confirm, moved=True)
        except OutOfMemoryError as error:
            raise StoreFull("Redis is out of memory") from error
        except Unconfirmed:
            self.reconnect(node)
            raise
        except ResponseError as error:
            if error.status_code in _DEPOSED_CODES:
                self.reconnect(node)
            if isinstance(error, _NOT_SERVING) or error.status_code in _NOT_SERVING_CODES:
                raise StoreUnavailable(str(error)) from error
            raise

    async def send_if_allowed(self, node: Node, command: Command) -> Any:
        """None from a server that refuses the command. It is then asked less and less often."""
        backoff = self._backoffs[node, command[0]]
        if not backoff.is_due:
            return None
        try:
            return await self.send(node, command)
        except (ResponseError, StoreUnavailable) as error:
            if isinstance(error, StoreUnavailable) and not is_forbidden(error):
                raise
            backoff.note_try()
            return None

    def is_shard_down(self, key: str) -> bool:
        return bool(self.shards_down) and self.topology.node_for(key) in self.shards_down

    def reconnect(self, node: Node) -> None:
        """For a server that acts as if it had been deposed: its address may lead to its heir by now."""
        if node in self._links and time.monotonic() - self._reconnected_at >= _RECONNECT_GAP_SECONDS:
            self._reconnected_at = time.monotonic()
            self._links[node].reconnect()

    def note_server(self, node: Node, run_id: str | None) -> None:
        """For a server that takes writes. With no id, any new connection may have led to another one."""
        identity = run_id or (node in self._links and self._links[node].generation)
        if self._identities.setdefault(node, identity) != identity:
            self._identities[node] = identity
            for callback in self.on_server_replaced:
                callback(node)

    async def follow_primaries(self) -> None:
        """Call it at the start, and then about once a second."""
        if await self.topology.refresh():
            for callback in self.on_primary_moved:
                callback()
            for gone in self._links.keys() - self.topology.primaries:
                await self._links.pop(gone).close()
        await asyncio.gather(*map(self._load_library, self.functions.due_to_load(self.topology.primaries)))

    def _node_for(self, key: str, *, writes: bool) -> Node:
        if reason := self.unusable or (writes and self.topology.doubt):
            raise StoreUnavailable(reason)
        return self.topology.node_for(key)

    async def _load_library(self, node: Node) -> None:
        """A server that has no functions, or a user who may not use them, does without."""
        try:
            await self.send(node, ("FUNCTION", "LOAD", "REPLACE", LIBRARY.source))
            await self.send(node, ("FCALL", LIBRARY.function("ready"), 1, self.topology.probe_key(node)))
            self.functions.note_loaded(node)
        except (ResponseError, StoreUnavailable) as error:
            if isinstance(error, ResponseError) or is_forbidden(error):
                self.functions.note_fallback(node, error)

    async def close(self) -> None:
        await asyncio.gather(self.topology.close(), *(link.close() for link in self._links.values()))
