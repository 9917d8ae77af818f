"""Keeps released import paths working. The project's own code imports from the new places."""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

# A module's row sends all its names to another module. A `module:name` row overrides that for one name.
MOVED = {
    "rfifo.config.catalog": "rfifo.config.live.catalog",
    "rfifo.config.earth": "rfifo.config.lot.earth",
    "rfifo.config.estimates": "rfifo.config.live.estimates",
    "rfifo.config.identity": "rfifo.config.settings.identity",
    "rfifo.config.key_hints": "rfifo.config.queue.key_hints",
    "rfifo.config.knowledge": "rfifo.config.live.traffic",
    "rfifo.config.layout": "rfifo.config.live.layout",
    "rfifo.config.live_queue": "rfifo.config.live.queue",
    "rfifo.config.lot": "rfifo.config.lot.polygons",
    "rfifo.config.lot_file": "rfifo.config.lot.files",
    "rfifo.config.lot_formats": "rfifo.config.lot.formats",
    "rfifo.config.lot_move": "rfifo.config.live.lot_move",
    "rfifo.config.lot_shape": "rfifo.config.lot.shape",
    "rfifo.config.plan": "rfifo.config.live.plan",
    "rfifo.config.product": "rfifo.config.queue.product",
    "rfifo.config.queue": "rfifo.config.queue.keys",
    "rfifo.config.queue_file": "rfifo.config.queue.files",
    "rfifo.config.roles": "rfifo.config.settings.roles",
    "rfifo.config.settings": "rfifo.config.settings.serve",
    "rfifo.config.syntax_hints": "rfifo.config.queue.syntax_hints",
    "rfifo.config.warnings": "rfifo.config.queue.warnings",
    "rfifo.dispatch.mechanism.equilibrium:outcomes": "rfifo.dispatch.mechanism.table:outcomes",
    "rfifo.replay.report": "rfifo.report",
    "rfifo.replay.simulation": "rfifo.simulation",
    "rfifo.replay.trace": "rfifo.trace",
}


def getattr_for(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for a module that has lost names."""

    def find(name: str) -> Any:
        if new_place := MOVED.get(f"{module}:{name}"):
            return resolve_name(new_place)
        if name == "__all__" and module in MOVED:
            return _star_names(module)
        if module in MOVED and not name.startswith("_") and hasattr(successor := _successor(module), name):
            return getattr(successor, name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


def _successor(module: str) -> ModuleType:
    return import_module(MOVED[module])


def _star_names(module: str) -> list[str]:
    successor = _successor(module)
    kept = getattr(successor, "__all__", [name for name in vars(successor) if not name.startswith("_")])
    return [*kept, *(old.removeprefix(f"{module}:") for old in MOVED if old.startswith(f"{module}:"))]


class _StandIns(MetaPathFinder, Loader):
    """Makes a module for a path that is gone. It comes last, so a real module always wins."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        is_package = any(old.startswith(f"{name}.") for old in MOVED)
        return ModuleSpec(name, self, is_package=is_package) if is_package or name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = getattr_for(module.__name__)


def install() -> None:
    sys.meta_path.append(_StandIns())
