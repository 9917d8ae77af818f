"""Calls one queue's scripts, and turns their refusals into exceptions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import orjson

from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.keys import QueueKeys
from rfifo.dispatch.store.refusals import Refused
from rfifo.dispatch.store.scripting.scripts import SCRIPTS

# Milliseconds since 1970.
Clock = Callable[[], int]


class Once(NamedTuple):
    """An idempotency key, and a digest of the request that it was sent with."""

    key: str
    request: str


@dataclass(frozen=True, slots=True)
class Runner:
    client: Client
    keys: QueueKeys
    # None in service, where scripts read the clock of Redis.
    clock: Clock | None = None

    async def run(
        self,
        script: str,
        arguments: dict[str, Any],
        once: Once | None = None,
        *,
        confirm: bool = False,
        attached: Sequence[str] = (),
    ) -> tuple[bool, int, Any]:
        """Returns whether the script created something, its time, and its result.

        `attached` names the arguments that may be long. Each is one line of text.
        """
        # Lua takes a JSON null for a value.
        given = {name: value for name, value in arguments.items() if value is not None}
        if self.clock:
            given["now"] = self.clock()
        if once:
            given["once"], given["request"] = once
        packed = _with_attachments(given, attached) if attached else orjson.dumps(given)
        reply = await self.client.run(SCRIPTS[script], self.keys.queue, packed, confirm=confirm)
        outcome, now, result = orjson.loads(reply)
        if outcome != "ok" and outcome != "created":
            raise Refused(outcome)
        return outcome == "created", now, result


def _with_attachments(arguments: dict[str, Any], names: Sequence[str]) -> bytes:
    """As core/call.lua reads it."""
    lines = [arguments.pop(name).encode() for name in names]
    return b"\n".join([orjson.dumps(arguments | {"attached": names}), *lines, b""])
