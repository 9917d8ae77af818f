"""Which stored format a queue's keys need. Each key declares its own, with `Format` in its annotation."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from rfifo.dispatch.store.keys import FIRST_FORMAT

_Location = tuple[str | int, ...]


@dataclass(frozen=True)
class Format:
    """The lowest format that has the key or, with `when`, that allows such values of it.

    A key that is newer than its table is not stored while it has its default, and so needs nothing then.
    """

    number: int
    when: Callable[[Any], bool] | None = None


@dataclass(frozen=True)
class Addition:
    """A key, or some values of one, that a format added to a table that was there before."""

    # From the queue down, such as ("destinations", "earnings").
    path: tuple[str, ...]
    format: Format
    default: object

    def is_used_by(self, table: BaseModel) -> bool:
        needs_it = self.format.when or (lambda value: value != self.default)
        return any(needs_it(value) for _, value in _values_at(table, self.path))


def declared_formats(field: FieldInfo) -> list[Format]:
    return [each for each in field.metadata if isinstance(each, Format)]


def entry_model(field: FieldInfo) -> type[BaseModel] | None:
    """The model of each entry, if the key holds a list or a dictionary of tables."""
    entry = get_args(field.annotation)[-1] if get_origin(field.annotation) in (list, dict) else None
    return entry if hasattr(entry, "model_fields") else None


@cache
def additions(
    model: type[BaseModel], above: tuple[str, ...] = (), table_format: int = FIRST_FORMAT
) -> list[Addition]:
    found = []
    for key, field in model.model_fields.items():
        path, formats = (*above, key), declared_formats(field)
        found += [Addition(path, each, field.default) for each in formats if each.number > table_format]
        if entry := entry_model(field):
            found += additions(entry, path, max(table_format, min(each.number for each in formats)))
    return found


def additions_in_use(table: BaseModel) -> list[Addition]:
    return [each for each in additions(type(table)) if each.is_used_by(table)]


def keys_to_leave_out(table: BaseModel) -> dict[Any, Any]:
    """The added keys that have their defaults, in the form of pydantic's `exclude`."""
    left_out: dict[Any, Any] = {}
    for addition in additions(type(table)):
        if addition.format.when:
            continue
        for (*parents, key), value in _values_at(table, addition.path):
            if value == addition.default:
                holder = left_out
                for parent in parents:
                    holder = holder.setdefault(parent, {})
                holder[key] = True
    return left_out


def _values_at(table: BaseModel, path: tuple[str, ...]) -> Iterator[tuple[_Location, Any]]:
    key, below = path[0], path[1:]
    value = getattr(table, key)
    if not below:
        yield (key,), value
        return
    for index, entry in value.items() if isinstance(value, dict) else enumerate(value):
        for location, found in _values_at(entry, below):
            yield (key, index, *location), found
