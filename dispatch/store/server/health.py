"""Whether the servers can be trusted with the line."""

import asyncio
import re
from contextlib import suppress
from dataclasses import dataclass

from redis.exceptions import AskError, ResponseError, TryAgainError

from rfifo.dispatch.store.connection.address import Node
from rfifo.dispatch.store.connection.client import Client, is_forbidden
from rfifo.dispatch.store.connection.link import Unconfirmed
from rfifo.dispatch.store.keys import FORMAT, FORMAT_KEY, is_newer_format
from rfifo.dispatch.store.refusals import StoreFull, StoreUnavailable, StoreUnfit
from rfifo.dispatch.store.scripting.scripts import SCRIPTS
from rfifo.errors import UserError

# Eviction would drop a driver's record and leave their place. Writes stop at this share of the limit.
_EVICTION_MARGIN = 0.9
# A replica reports every second. Redis itself waits a minute before it gives up on a silent one.
_MAX_REPLICA_LAG_SECONDS = 3
_REPLICA = re.compile(r"^slave\d+:.*state=(\w+).*lag=(\d+)", re.MULTILINE)
# Enough keys that some lie on another shard, if there is one.
_SCATTERED_KEYS = [f"rfifo:{{{number}}}:@probe" for number in range(16)]


@dataclass(frozen=True, slots=True)
class ServerHealth:
    memory_share: float  # of its limit; 0 with none
    evicts: bool
    append_only: bool
    replicas: int
    # False where INFO is refused. The first three fields then say nothing.
    described: bool = True


Findings = dict[Node, ServerHealth | StoreUnavailable]


async def survey(client: Client) -> Findings:
    """Checks whether each primary can take a write, and stops writes to those where it would not be safe."""
    if client.topology.doubt or not client.topology.primaries:
        raise StoreUnavailable(client.topology.doubt or "no primary is known")

    async def inspect(node: Node) -> tuple[Node, ServerHealth | StoreUnavailable]:
        try:
            return node, await _inspect(client, node)
        except StoreUnavailable as error:
            return node, error

    findings = dict(await asyncio.gather(*map(inspect, client.topology.primaries)))
    failed = {node for node, found in findings.items() if isinstance(found, StoreUnavailable)}
    client.shards_down = failed if len(failed) < len(findings) else set()
    return findings


async def inspect_servers(client: Client) -> list[ServerHealth]:
    """Fails unless every primary can take a write."""
    return all_sound(await survey(client))


def all_sound(findings: Findings) -> list[ServerHealth]:
    servers = []
    for found in findings.values():
        if isinstance(found, StoreUnavailable):
            raise found
        servers.append(found)
    return servers


async def _inspect(client: Client, node: Node) -> ServerHealth:
    reply, *_ = await asyncio.gather(
        client.send_if_allowed(node, ("INFO",)), _check_scripts(client, node), _check_wait(client, node)
    )
    text = (reply or b"").decode(errors="replace")
    info = dict(line.split(":", 1) for line in text.splitlines() if ":" in line)
    if "connected_slaves" in info:
        replicas = int(info["connected_slaves"]) - sum(
            state != "online" or int(lag) > _MAX_REPLICA_LAG_SECONDS for state, lag in _REPLICA.findall(text)
        )
    else:
        replicas = client.wait_for_replicas if await _replicas_confirm(client, node) else 0
    limit = int(info.get("maxmemory", 0))
    health = ServerHealth(
        memory_share=int(info.get("used_memory", 0)) / limit if limit else 0.0,
        evicts=info.get("maxmemory_policy", "noeviction") != "noeviction",
        append_only=info.get("aof_enabled") == "1",
        replicas=replicas,
        described="used_memory" in info,
    )
    is_short = health.replicas < client.wait_for_replicas
    _mark(node, client.nearly_evicting, health.evicts and health.memory_share > _EVICTION_MARGIN)
    _mark(node, client.short_of_replicas, is_short)
    if is_short:
        # Its replicas may have left because one of them was promoted.
        client.reconnect(node)
    else:
        client.note_server(node, info.get("run_id"))
    return health


async def _check_scripts(client: Client, node: Node) -> None:
    try:
        await client.send(node, ("EVAL", SCRIPTS["ready"].source, 1, client.topology.probe_key(node)))
    except ResponseError as error:
        # Before 7.0, Redis can't read a script's first line.
        if "Error compiling script" in str(error):
            raise StoreUnfit("This Redis is too old. Use Redis 7.0 or later, or Valkey.") from error
        if is_forbidden(error):
            raise StoreUnfit("Redis has no EVAL command. Use a server that runs Lua scripts.") from error
        raise StoreUnavailable(str(error)) from error
    except StoreUnavailable as error:
        # The probe's own slot is being moved, which says nothing of the others.
        if not isinstance(error.__cause__, AskError | TryAgainError):
            raise


async def _check_wait(client: Client, node: Node) -> None:
    if not client.wait_for_replicas:
        return
    try:
        await client.send(node, ("WAIT", 0, 1))
    except (ResponseError, StoreUnavailable) as error:
        if not is_forbidden(error):
            raise StoreUnavailable(str(error)) from error.__cause__ or error
        client.short_of_replicas.add(node)
        raise StoreUnfit(
            "Redis refuses WAIT, so no change can be confirmed. Allow WAIT, or set --wait-for-replicas 0."
        ) from error


async def _replicas_confirm(client: Client, node: Node) -> bool:
    """Without INFO, the way to count replicas is to write something and wait for them."""
    if client.wait_for_replicas:
        try:
            with suppress(StoreFull):
                await client.send(node, ("SET", client.topology.probe_key(node), 1, "PX", 1000), confirm=True)
        except Unconfirmed:
            return False
    return True


def _mark(node: Node, nodes: set[Node], belongs: bool) -> None:
    if belongs:
        nodes.add(node)
    else:
        nodes.discard(node)


async def serves_what_others_can(client: Client, findings: Findings) -> bool:
    """Some primary takes writes, and any that does not is lost to every replica, not just to this one."""
    sound = [node for node, found in findings.items() if isinstance(found, ServerHealth)]
    # A server that answers with a refusal gives everyone the same.
    unreached = [
        node
        for node, found in findings.items()
        if isinstance(found, StoreUnavailable) and not isinstance(found.__cause__, ResponseError)
    ]
    if not (sound and unreached):
        return bool(sound)
    table = await client.send_if_allowed(sound[0], ("CLUSTER", "NODES"))
    return table is None or _missed_primaries(table.decode(errors="replace")) >= len(unreached)


def _missed_primaries(cluster_nodes: str) -> int:
    """Those with slots that a node can't reach either. It flags them only after `cluster-node-timeout`."""
    rows = (line.split() for line in cluster_nodes.splitlines())
    return sum(
        bool(slots) and ("fail" in flags or ping_sent != "0" or link != "connected")
        for _, _, flags, _, ping_sent, _, _, link, *slots in rows
    )


def risks(servers: list[ServerHealth], wait_for_replicas: int) -> list[str]:
    found = []
    if any(server.evicts for server in servers):
        found.append(
            "Redis has an eviction policy, which can drop drivers' places. Set maxmemory-policy noeviction. "
            f"Until then, changes are refused from {_EVICTION_MARGIN:.0%} of maxmemory on."
        )
    if any(server.described and not server.append_only for server in servers):
        found.append("Redis has no append-only persistence: a restart loses the line. Set appendonly yes.")
    if not all(server.described for server in servers):
        found.append(
            "Redis does not describe itself with INFO, so its memory and persistence go unchecked. "
            "Allow INFO, or make sure that it never evicts keys."
        )
    if any(server.replicas < wait_for_replicas for server in servers):
        found.append("Redis has fewer replicas than --wait-for-replicas, so changes are refused.")
    return found


async def check_fitness(client: Client) -> None:
    """Fails with StoreUnfit if this Redis can never serve, and with StoreUnavailable if none is known."""
    if client.address.kind == "single":
        with suppress(ResponseError):
            await asyncio.gather(*(client.send(None, ("GET", key)) for key in _SCATTERED_KEYS))
    for found in (await survey(client)).values():
        if isinstance(found, StoreUnfit):
            raise found


async def check_format(client: Client) -> None:
    """Refuses data that a later release wrote."""
    stored = await client.command("GET", FORMAT_KEY)
    if is_newer_format(stored):
        raise UserError(
            f"The data in Redis has format {stored.decode(errors='replace')}, and this version reads "
            f"format {FORMAT}. Run the newer release, or point --redis-url at other data."
        )
