"""Finds the docstring under each field of the API's types.

Pydantic can do that too, but it reads the source at every start, and misses what a TypedDict inherits.
"""

import ast
import dataclasses
import inspect
import sys
from collections.abc import Iterable
from functools import cache
from itertools import pairwise
from typing import Any, get_args, get_type_hints

from pydantic import BaseModel
from typing_extensions import TypeAliasType, is_typeddict


def field_docs(roots: Iterable[Any]) -> dict[str, dict[str, str]]:
    """By class and then by field, for every class that these types lead to."""
    found: dict[str, dict[str, str]] = {}
    pending = list(roots)
    while pending:
        kind = pending.pop()
        pending += [kind.__value__] if isinstance(kind, TypeAliasType) else get_args(kind)
        if _has_fields(kind) and kind.__name__ not in found:
            found[kind.__name__] = _with_inherited(kind)
            pending += get_type_hints(kind).values()
    return found


def _has_fields(kind: Any) -> bool:
    if not inspect.isclass(kind) or not kind.__module__.startswith("rfifo."):
        return False
    return is_typeddict(kind) or dataclasses.is_dataclass(kind) or issubclass(kind, BaseModel)


def _with_inherited(kind: type) -> dict[str, str]:
    docs: dict[str, str] = {}
    for base in filter(_has_fields, getattr(kind, "__orig_bases__", kind.__bases__)):
        docs |= _with_inherited(base)
    return docs | _in_module(kind.__module__).get(kind.__name__, {})


@cache
def _in_module(name: str) -> dict[str, dict[str, str]]:
    tree = ast.parse(inspect.getsource(sys.modules[name]))
    return {node.name: _in_class(node) for node in tree.body if isinstance(node, ast.ClassDef)}


def _in_class(node: ast.ClassDef) -> dict[str, str]:
    docs = {}
    for pair in pairwise(node.body):
        match pair:
            case ast.AnnAssign(target=ast.Name(id=field)), ast.Expr(value=ast.Constant(value=str(text))):
                docs[field] = inspect.cleandoc(text)
    return docs
