"""The lists of queues and workers. In a Cluster they have their own shard, and so their own scripts."""

import secrets

import orjson

from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.keys import (
    ARCHIVES_KEY,
    DELETED_KEY,
    FIRST_FORMAT,
    FORMAT_KEY,
    REGISTRY_KEY,
    ROSTER_KEY,
    QueueKeys,
    is_newer_format,
)
from rfifo.dispatch.store.refusals import Refused
from rfifo.dispatch.store.scripting.scripts import SCRIPTS


class Registry:
    def __init__(self, client: Client) -> None:
        self._client = client
        self._last_reply: list[bytes] = []
        self._queues: dict[str, QueueKeys] = {}

    async def all(self) -> dict[str, QueueKeys]:
        """While the list's shard is down, its last reading stands, so that the other shards can serve."""
        if self._queues and self._client.is_shard_down(REGISTRY_KEY):
            return self._queues
        reply = await self._client.command("HGETALL", REGISTRY_KEY)
        if reply != self._last_reply:
            entries = zip(map(bytes.decode, reply[::2]), map(bytes.decode, reply[1::2]), strict=True)
            self._queues = {name: QueueKeys.from_registry(name, entry) for name, entry in sorted(entries)}
            self._last_reply = reply
        return self._queues

    async def find(self, name: str) -> QueueKeys | None:
        if name in self._queues and self._client.is_shard_down(REGISTRY_KEY):
            return self._queues[name]
        entry = await self._client.command("HGET", REGISTRY_KEY, name)
        return QueueKeys.from_registry(name, entry.decode()) if entry else None

    async def claim(self, name: str, airport: str) -> QueueKeys:
        """The name's keys: new ones at this airport, unless the name has some already."""
        keys = await self.find(name)
        if keys is None:
            await self._client.run(SCRIPTS["room"], REGISTRY_KEY, b"{}")
            if is_newer_format(await self._client.command("SET", FORMAT_KEY, FIRST_FORMAT, "NX", "GET")):
                raise Refused("newer_format")
            keys = QueueKeys(name, airport, secrets.token_hex(3))
        # An entry that is there may come from a try that no replica confirmed.
        elif not self._client.wait_for_replicas:
            return keys
        arguments = orjson.dumps({"name": name, "entry": keys.registry_entry})
        reply = await self._client.run(SCRIPTS["register"], REGISTRY_KEY, arguments, confirm=True)
        return QueueKeys.from_registry(name, orjson.loads(reply)[2])

    async def remove(self, keys: QueueKeys, *, is_archived: bool = False) -> None:
        """For a queue that has been deleted."""
        listed = {"deleted": DELETED_KEY} if is_archived else {}
        arguments = orjson.dumps({"name": keys.name, "entry": keys.registry_entry, **listed})
        await self._client.run(SCRIPTS["unregister"], REGISTRY_KEY, arguments, confirm=True)
        # Nothing leads to the queue now, so its mark can go.
        await self._client.command("UNLINK", keys.queue)

    async def archives(self, own: str | None = None) -> list[str]:
        """The ids of those that are on. The caller's own is from now."""
        arguments = orjson.dumps({"archive": own} if own else {})
        return list(
            orjson.loads(await self._client.run(SCRIPTS["list_archives"], ARCHIVES_KEY, arguments))[2]
        )

    async def deleted(self) -> set[QueueKeys]:
        """The queues whose logs may still be kept for an archive."""
        members = await self._client.command("SMEMBERS", DELETED_KEY)
        return {QueueKeys(*member.decode().split(":")) for member in members}

    async def forget_deleted(self, keys: QueueKeys) -> None:
        await self._client.command("SREM", DELETED_KEY, f"{keys.name}:{keys.registry_entry}")

    async def has_workers(self) -> bool:
        """Whether any has answered the roll call in the last second."""
        return bool(await self._client.command("EXISTS", ROSTER_KEY))

    async def roll_call(self, worker_id: str) -> frozenset[str]:
        """Says that this worker is there, and returns all that are."""
        reply = await self._client.run(SCRIPTS["roll_call"], ROSTER_KEY, orjson.dumps({"worker": worker_id}))
        return frozenset(orjson.loads(reply)[2])
