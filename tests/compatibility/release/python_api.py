"""Checks that calls written against the release's Python names still work.

A name is looked up as a program would, so it may move if its old module still gives it.
"""

import ast
import inspect
from collections.abc import Iterator
from inspect import Parameter
from pkgutil import iter_modules, resolve_name
from typing import Any, get_origin

_POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
_VARIADIC = {Parameter.VAR_POSITIONAL: "*", Parameter.VAR_KEYWORD: "**"}


_STORE_MODULES = ("commands", "queries", "refusals", "connection.address", "connection.client")


def public_names() -> Iterator[str]:
    """What the manual promises, with the members of each class."""
    modules = [
        *(f"rfifo.config.{each.name}" for each in iter_modules(resolve_name("rfifo.config").__path__)),
        *(
            f"rfifo.dispatch.mechanism.{each.name}"
            for each in iter_modules(resolve_name("rfifo.dispatch.mechanism").__path__)
        ),
        *(f"rfifo.dispatch.store.{name}" for name in _STORE_MODULES),
        *("rfifo.errors", "rfifo.audit.auditor", "rfifo.audit.remote"),
        *("rfifo.replay.simulation", "rfifo.replay.trace", "rfifo.replay.report"),
    ]
    yield from ("rfifo.service.app:create_app", "rfifo.cli.main:main")
    for module in modules:
        for name in _names_of(resolve_name(module)):
            yield f"{module}:{name}"
            if inspect.isclass(found := find(f"{module}:{name}")) and not get_origin(found):
                own = {member for each in _own_classes(found) for member in vars(each)} | fields(found)
                yield from (f"{module}:{name}.{member}" for member in own if member[0] != "_")


def _names_of(module: Any) -> list[str]:
    """Its `__all__`, or else the public names that it defines."""
    if hasattr(module, "__all__"):
        return module.__all__
    names = []
    for node in ast.parse(inspect.getsource(module)).body:
        targets = getattr(node, "targets", [getattr(node, "target", node)])
        names += [getattr(each, "id", getattr(each, "name", "_")) for each in targets]
    return [name for name in names if name[0] != "_"]


def _own_classes(owner: type) -> list[type]:
    return [each for each in owner.__mro__ if each.__module__.startswith("rfifo.")]


def find(name: str) -> Any:
    """From `module:name` or `module:Class.member`. A field that only instances have gives None."""
    try:
        return resolve_name(name)
    except AttributeError:
        module, _, path = name.partition(":")
        owner, _, member = path.rpartition(".")
        if owner and member in fields(resolve_name(f"{module}:{owner}")):
            return None
        raise


def fields(owner: type) -> set[str]:
    return {name for each in _own_classes(owner) for name in inspect.get_annotations(each)}


def call_shape(target: Any) -> dict[str, Any] | None:
    """Each parameter is `name` or `name=default`. None for what has no signature."""
    if not callable(target) or get_origin(target):
        return None
    try:
        parameters = [each for each in inspect.signature(target).parameters.values() if each.name[0] != "_"]
    except ValueError:
        return None
    return {
        "awaited": inspect.iscoroutinefunction(target),
        "positional": [_spelled(each) for each in parameters if each.kind in _POSITIONAL],
        "other": [_spelled(each) for each in parameters if each.kind not in _POSITIONAL],
    }


def _spelled(parameter: Parameter) -> str:
    if parameter.kind in _VARIADIC:
        return f"{_VARIADIC[parameter.kind]}=..."
    if parameter.default is Parameter.empty:
        return parameter.name
    is_literal = isinstance(parameter.default, str | int | float | None)
    return f"{parameter.name}={repr(parameter.default) if is_literal else '...'}"


def breaks(released: dict[str, dict[str, Any] | None]) -> Iterator[str]:
    for name, before in released.items():
        try:
            now = call_shape(find(name))
        except (ImportError, AttributeError):
            yield f"{name} is gone"
            continue
        if before:
            yield from (f"{name} {change}" for change in call_breaks(before, now))


def call_breaks(before: dict[str, Any], now: dict[str, Any] | None) -> Iterator[str]:
    if now is None or before["awaited"] != now["awaited"]:
        yield "is not called as it was"
        return
    old, new = (_defaults(shape["positional"] + shape["other"]) for shape in (before, now))
    order = list(_defaults(before["positional"]))
    if list(_defaults(now["positional"]))[: len(order)] != order:
        yield f"no longer starts with the arguments {', '.join(order)}"
    for name, default in old.items():
        if name not in new:
            yield f"lost the argument {name}"
        elif default and new[name] != default:
            yield f"no longer defaults {name} to {default}"
    yield from (f"requires the new argument {name}" for name in new if name not in old and not new[name])


def _defaults(parameters: list[str]) -> dict[str, str]:
    return dict(parameter.partition("=")[::2] for parameter in parameters)
