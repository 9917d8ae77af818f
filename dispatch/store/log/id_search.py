"""Finds drivers, trips and riders by a part of their id, a bounded stretch of the log at a time."""

from collections.abc import Sequence
from typing import Literal

from pydantic import with_config
from typing_extensions import TypedDict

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
    cursor = None
    while True:
        _, _, (page, cursor) = await runner.run("find_ids", {"text": text, "kinds": kinds, "cursor": cursor})
        for kind, whole_id in page:
            is_whole = len(whole_id) == len(text)
            if is_whole or len(found) <= limit:
                found[kind, whole_id] = is_whole
        if cursor is None:
            break
    ranked = sorted(found, key=lambda each: not found[each])
    return {"items": [{"kind": kind, "id": id_} for kind, id_ in ranked[:limit]], "more": len(found) > limit}
