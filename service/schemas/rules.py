"""The body of a PATCH, and the list of a queue's revisions."""

import json
from collections.abc import AsyncIterator
from datetime import datetime
from typing import Any

import orjson
from pydantic import BaseModel, ValidationError, create_model, with_config
from typing_extensions import TypedDict

from rfifo.config.fields import STRICT, Name
from rfifo.config.queue.changes import Change, changes, merged
from rfifo.config.queue.keys import QueueConfig
from rfifo.config.queue.product import Product
from rfifo.dispatch.store.log import revisions as stored
from rfifo.dispatch.store.log.search import MAX_PAGE_BYTES
from rfifo.dispatch.store.views import moment
from rfifo.service.problems import Problem, invalid_input

MAX_RULES_BYTES = 1024 * 1024


def _any_values(model: type[BaseModel], **kinds: Any) -> type[BaseModel]:
    """Checks only the names of the keys. A misspelt one with a null would leave no trace in the result."""
    keys: dict[str, Any] = {key: (kinds.get(key, Any), None) for key in model.model_fields}
    return create_model(f"{model.__name__}Patch", __config__=STRICT, **keys)


_ProductPatch: Any = _any_values(Product)
_Keys: Any = _any_values(QueueConfig, products=dict[Name, _ProductPatch | None] | None)


class QueuePatch(_Keys):  # type: ignore[misc]
    """A JSON Merge Patch of the rules. Null resets a key or takes out a product. A list is replaced whole."""

    def applied_to(self, config: QueueConfig) -> QueueConfig:
        before = config.model_dump(mode="json")
        # orjson would turn NaN into null.
        after = json.dumps(merged(before, self.model_dump(exclude_unset=True)))
        try:
            patched = QueueConfig.model_validate_json(after)
        except ValidationError as error:
            raise invalid_input("body", error, QueueConfig.model_fields) from None
        if _size(patched) > MAX_RULES_BYTES >= _size(config):
            raise Problem("body_too_large", f"The rules would outgrow the {MAX_RULES_BYTES} bytes of a PUT.")
        return patched


def _size(config: QueueConfig) -> int:
    return len(config.model_dump_json().encode())


@with_config(use_attribute_docstrings=True)
class Revision(TypedDict):
    """One set of rules that the queue has had."""

    revision: int
    """Counts up from 1, and starts again with a new queue."""
    by: str | None
    """The subject of the operator's token, or a queue file as `HOST:/PATH`. Null if that is not known."""
    at: datetime | None
    """When the rules were set. Null if they are inherited, and the log no longer told."""
    config: QueueConfig
    """The rules. A PUT of them is the way back."""
    changes: list[Change] | None
    """How they differ from the revision before. Null if there is none, or it is no longer kept."""
    inherited: bool
    """True if an older version set them. It kept no author, and rules that it set before may be missing."""


@with_config(use_attribute_docstrings=True)
class RevisionPage(TypedDict):
    items: list[Revision]
    """The revisions, newest first."""
    next: str | None
    """The `cursor` of the next page. Null on the last."""


async def revision_page(revisions: AsyncIterator[stored.Revision], limit: int) -> RevisionPage:
    """Holds each item as JSON, which takes a tenth of the memory."""
    items: list[Any] = []
    size, revision = 0, await anext(revisions, None)
    while revision and len(items) < limit and size < MAX_PAGE_BYTES:
        earlier = await anext(revisions, None)
        item = orjson.dumps(_view(revision, earlier), option=orjson.OPT_UTC_Z)
        items.append(orjson.Fragment(item))
        size, revision = size + len(item), earlier
    return {"items": items, "next": str(revision.number + 1) if revision else None}


def _view(revision: stored.Revision, earlier: stored.Revision | None) -> Revision:
    config = orjson.loads(revision.config)
    return {
        "revision": revision.number,
        "by": revision.by,
        "at": None if revision.at is None else moment(revision.at),
        "config": config,
        "changes": changes(orjson.loads(earlier.config), config) if earlier else None,
        "inherited": revision.inherited,
    }
