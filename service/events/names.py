"""Reads a list of event types, as a query or a flag gives it."""

import difflib

from rfifo.service.events.types import EVENT_TYPES

CHECKPOINTS = frozenset({"checkpoint", "checkpoint_part"})
_MAX_SHOWN = 40


def named_types(text: str) -> list[str]:
    """The names have commas between. A mistyped one would quietly match nothing, so it is a ValueError."""
    names = list(dict.fromkeys(name.strip() for name in text.split(",")))
    for name in names:
        if name not in EVENT_TYPES:
            shown = name[:_MAX_SHOWN]
            near = difflib.get_close_matches(shown, list(EVENT_TYPES), n=1)
            hint = f"did you mean {near[0]}?" if near else "give types such as offer_made,offer_expired"
            raise ValueError(f"{shown!r} is not a type of event; {hint}")
    return names


def followed_types(text: str) -> list[str]:
    """`named_types`, for a stream or the webhook."""
    names = named_types(text)
    if CHECKPOINTS.intersection(names):
        raise ValueError("checkpoints are never sent; an operator reads them from GET /events")
    return names
