"""Checks that calls written against a release's Python names still work.

A name is looked up as a program would, so it may move if its old module still gives it.
"""

import inspect
from collections.abc import Iterator
from inspect import Parameter
from pkgutil import resolve_name
from typing import Any, get_origin

_POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
_VARIADIC = {Parameter.VAR_POSITIONAL: "*", Parameter.VAR_KEYWORD: "**"}

# What the next release promises, as the manual lists it. The records keep what earlier ones promised.
PUBLIC = {
    "rfifo": ["__version__"],
    "rfifo.audit.auditor": ["Auditor", "Findings", "Violation", "audit"],
    "rfifo.audit.remote": ["RemoteLog"],
    "rfifo.cli.main": ["main"],
    "rfifo.config.live.plan": ["Plan", "configured_plan"],
    "rfifo.config.lot": ["Lot", "MultiLot", "read_lot", "read_lot_file"],
    "rfifo.config.queue": ["Destination", "Product", "QueueConfig", "load_one_queue", "load_queue_file"],
    "rfifo.config.settings": ["Settings"],
    "rfifo.dispatch.mechanism.bins": ["Bin"],
    "rfifo.dispatch.mechanism.equilibrium": ["Outcome"],
    "rfifo.errors": ["UserError"],
    "rfifo.report": ["write_report"],
    "rfifo.service.app": ["create_app"],
    "rfifo.simulation": [
        "CONTENDERS",
        "Contender",
        "DriverModel",
        "Progress",
        "Result",
        "Scenario",
        "simulate",
    ],
    "rfifo.trace": ["ReadOptions", "Summary", "Trace", "TripTable", "open_trace", "read_trace"],
}


def public_names() -> Iterator[str]:
    """With the members of each class."""
    for name in (f"{module}:{each}" for module, names in PUBLIC.items() for each in names):
        yield name
        if inspect.isclass(found := find(name)) and not get_origin(found):
            own = {member for each in _own_classes(found) for member in vars(each)} | fields(found)
            yield from (f"{name}.{member}" for member in own if member[0] != "_")


def shapes() -> dict[str, dict[str, Any] | None]:
    """A release's record of its Python names."""
    return {name: call_shape(find(name)) for name in sorted(set(public_names()))}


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
