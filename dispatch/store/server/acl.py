"""What the service's Redis user must be allowed, checked at the start."""

import orjson
from redis.exceptions import NoPermissionError

from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.keys import REGISTRY_KEY
from rfifo.dispatch.store.refusals import StoreUnavailable, StoreUnfit
from rfifo.dispatch.store.scripting.scripts import SCRIPTS

_KEY = "rfifo:{acl}:probe"
# Each command with arguments that it would take. None is run.
COMMANDS = {
    name: [word.replace("KEY", _KEY) for word in arguments.split()]
    for names, arguments in {
        "PING TIME": "",
        "EVAL EVALSHA": "script 1 KEY",
        "EXISTS GET HGETALL HKEYS PERSIST PTTL SMEMBERS UNLINK XLEN ZCARD": "KEY",
        "SSUBSCRIBE SUNSUBSCRIBE": "KEY",
        "HDEL HEXISTS HGET HMGET PEXPIRE SADD SET SISMEMBER SPUBLISH SREM ZRANK ZREM ZSCAN ZSCORE": "KEY 1",
        "HINCRBY HSET HSETNX XRANGE XREVRANGE ZADD ZCOUNT ZRANGE ZRANGEBYSCORE": "KEY 1 1",
        "COPY RENAME": "KEY KEY",
        "XADD": "KEY * field value",
        "XTRIM": "KEY MAXLEN 1",
    }.items()
    for name in names.split()
}
_CHANNEL_COMMANDS = {"SPUBLISH", "SSUBSCRIBE"}


async def check_acl(client: Client) -> None:
    """Refuses a user who would be denied in the middle of a change, and names what is missing."""
    wanted = COMMANDS | ({"WAIT": ["1", "1"]} if client.wait_for_replicas else {})
    arguments = orjson.dumps({"commands": [[name, *words] for name, words in wanted.items()]})
    try:
        reply = await client.run(SCRIPTS["check_acl"], REGISTRY_KEY, arguments)
    except StoreUnavailable as error:
        if isinstance(error.__cause__, NoPermissionError):
            raise StoreUnfit(_advice(["~rfifo:*", "+eval", "+evalsha"], f" ({error})")) from error
        # That shard is away, which others report. A change that is denied later is still undone whole.
        return
    denied = {name for name, allowed in zip(wanted, orjson.loads(reply)[2], strict=True) if not allowed}
    missing = [f"+{name.lower()}" for name in sorted(denied)]
    # Redis does not say whether it was the command, the key or the channel that it denied.
    if denied >= _CHANNEL_COMMANDS:
        missing.insert(0, "the channels &rfifo:*")
    if denied >= {"GET", "ZADD", "XADD"}:
        missing.insert(0, "the keys ~rfifo:*")
    if missing:
        raise StoreUnfit(_advice(missing))


def _advice(missing: list[str], cause: str = "") -> str:
    return f"The Redis user lacks a permission{cause}. With ACL SETUSER, give it {', '.join(missing)}."
