"""Applies a change to a queue's rules, and finds the changes between two sets of them. Both work on JSON."""

from collections.abc import Iterator
from typing import Any

from pydantic import with_config
from typing_extensions import TypedDict


@with_config(use_attribute_docstrings=True)
class Change(TypedDict):
    """One value that differs between two sets of rules."""

    path: list[str]
    """The keys that lead to it, such as `["products", "xl", "patience"]`. A destination goes by its name."""
    before: Any
    """The old value. Null if there was none."""
    after: Any
    """The new value. Null if there is none."""


def merged(target: Any, patch: Any) -> Any:
    """JSON Merge Patch, as RFC 7396 has it."""
    if not isinstance(patch, dict):
        return patch
    result = dict(target) if isinstance(target, dict) else {}
    for key, value in patch.items():
        if value is None:
            result.pop(key, None)
        else:
            result[key] = merged(result.get(key), value)
    return result


def changes(before: dict[str, Any], after: dict[str, Any]) -> list[Change]:
    return list(_changes_in([], before, after))


def _changes_in(path: list[str], before: dict[str, Any], after: dict[str, Any]) -> Iterator[Change]:
    for key in before | after:
        old, new = before.get(key), after.get(key)
        if old == new:
            continue
        if isinstance(old, list) and isinstance(new, list) and key == "destinations":
            old_by_name, new_by_name = ({each["name"]: each for each in listed} for listed in (old, new))
            # Otherwise only their order differs.
            if old_by_name != new_by_name:
                old, new = old_by_name, new_by_name
        if isinstance(old, dict) and isinstance(new, dict) and [*path, key] != ["lot"]:
            yield from _changes_in([*path, key], old, new)
        else:
            yield {"path": [*path, key], "before": old, "after": new}
