"""A table's columns, and the kinds of value that they hold."""

from collections.abc import Iterator
from datetime import datetime
from enum import Enum
from types import NoneType, UnionType
from typing import Any, Literal, Protocol, Union, get_args, get_origin

Row = dict[str, Any]


class Kind(Enum):
    """Each value is the type's name in DuckDB."""

    TEXT = "VARCHAR"
    WHOLE = "BIGINT"
    NUMBER = "DOUBLE"
    FLAG = "BOOLEAN"
    TIME = "TIMESTAMPTZ"
    JSON = "JSON"


Columns = dict[str, Kind]

_KINDS = {str: Kind.TEXT, int: Kind.WHOLE, float: Kind.NUMBER, bool: Kind.FLAG, datetime: Kind.TIME}


class Table(Protocol):
    @property
    def columns(self) -> Columns: ...

    def rows(self) -> Iterator[Row]:
        """As JSON Lines has them."""

    def in_columns(self, row: Row) -> Row:
        """The same with no key that is not a column, and each value null or of its column's kind."""


def kind_of(hint: Any) -> Kind:
    kinds = {_KINDS.get(type(get_args(each)[0]) if _is_literal(each) else each) for each in _options(hint)}
    return (kinds.pop() if len(kinds) == 1 else None) or Kind.JSON


def may_hold_any_text(hint: Any) -> bool:
    """False for numbers, times and the service's own words."""
    return kind_of(hint) in (Kind.TEXT, Kind.JSON) and not all(map(_is_literal, _options(hint)))


def _options(hint: Any) -> list[Any]:
    options = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
    return [each for each in options if each is not NoneType]


def _is_literal(hint: Any) -> bool:
    return get_origin(hint) is Literal
