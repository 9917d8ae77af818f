"""Finds drivers, trips and riders by a part of their id."""

from collections.abc import AsyncIterator, Sequence
from typing import Literal

from pydantic import with_config
from typing_extensions import TypedDict

from rfifo.dispatch.store.log.entries import plain_part, stretches
from rfifo.dispatch.store.runner import Runner

Kind = Literal["driver", "trip", "rider"]


class FoundId(TypedDict):
    kind: Kind
    """What the id names."""
    id: str
    """The whole id."""


@with_config(use_attribute_docstrings=True)
class FoundIds(TypedDict):
    items: list[FoundId]
    """Any id that is the whole text comes first. The others follow, the most recently logged first."""
    more: bool
    """True if further ids contain the text."""


async def find_ids(runner: Runner, text: str, kinds: Sequence[Kind], limit: int) -> FoundIds:
    """Reads the whole log, so that newer ids which contain the text can't hide one that equals it."""
    found: dict[tuple[Kind, str], bool] = {}
    async for kind, whole_id in _ids_containing(runner, text, kinds):
        is_whole = len(whole_id) == len(text)
        if is_whole or len(found) <= limit:
            found[kind, whole_id] = is_whole
    ranked = sorted(found, key=lambda each: not found[each])
    return {"items": [{"kind": kind, "id": id_} for kind, id_ in ranked[:limit]], "more": len(found) > limit}


async def _ids_containing(
    runner: Runner, text: str, kinds: Sequence[Kind]
) -> AsyncIterator[tuple[Kind, str]]:
    """Newest first, and with repeats. Only the case of A to Z is ignored, as `bytes.lower` has it."""
    # A record can outlast its events.
    records = {"driver": runner.keys.driver(text), "trip": runner.keys.trip(text)}
    for kind in kinds:
        if kind in records and await runner.client.command("EXISTS", records[kind]):
            yield kind, text

    sought, needle = text.encode().lower(), plain_part(text).lower()
    async for entries in stretches(runner, newest_first=True):
        for entry in entries:
            if needle in entry.json.lower() and not entry.is_checkpoint:
                fields = entry.fields()
                for kind in kinds:
                    if (id_ := fields.get(f"{kind}_id")) and sought in id_.encode().lower():
                        yield kind, id_
