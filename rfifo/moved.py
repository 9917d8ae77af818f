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
# A module that is still there needs `__getattr__ = moved.getattr_for(__name__)` for its rows to count.
MOVED = {
    "rfifo.config.catalog": "rfifo.config.live.catalog",
    "rfifo.config.earth": "rfifo.config.lot.earth",
    "rfifo.config.estimates": "rfifo.config.live.estimates",
    "rfifo.config.identity": "rfifo.config.settings.identity",
    "rfifo.config.key_hints": "rfifo.config.queue.key_hints",
    "rfifo.config.knowledge:Knowledge": "rfifo.config.live.learned:LearnedState",
    "rfifo.config.knowledge:knowledge_after": "rfifo.config.live.learned:states_after",
    "rfifo.config.knowledge:knowledge_to_keep": "rfifo.config.live.learned:states_to_keep",
    "rfifo.config.knowledge:stored_knowledge": "rfifo.config.live.learned:stored_states",
    "rfifo.config.layout": "rfifo.config.live.layout",
    "rfifo.config.live_queue": "rfifo.config.live.queue",
    "rfifo.config.live_queue:plans": "rfifo.config.live.plan:plans",
    "rfifo.config.live_queue:script_rules": "rfifo.config.live.rules:script_rules",
    "rfifo.config.lot:AnyLot": "rfifo.config.lot.polygons:AnyLot",
    "rfifo.config.lot_file": "rfifo.config.lot.files",
    "rfifo.config.lot_formats": "rfifo.config.lot.formats",
    "rfifo.config.lot_move": "rfifo.config.live.lot_move",
    "rfifo.config.lot_shape": "rfifo.config.lot.shape",
    "rfifo.config.plan": "rfifo.config.live.plan",
    "rfifo.config.plan:in_planning_thread": "rfifo.config.live.planning_thread:in_planning_thread",
    "rfifo.config.product": "rfifo.config.queue.product",
    "rfifo.config.queue:Earnings": "rfifo.config.fields:Earnings",
    "rfifo.config.queue:MAX_DESTINATIONS": "rfifo.config.fields:MAX_DESTINATIONS",
    "rfifo.config.queue:MAX_EARNINGS": "rfifo.config.fields:MAX_EARNINGS",
    "rfifo.config.queue:MAX_PRODUCTS": "rfifo.config.queue.product:MAX_PRODUCTS",
    "rfifo.config.queue:MAX_TEXT_LENGTH": "rfifo.config.fields:MAX_TEXT_LENGTH",
    "rfifo.config.queue:MAX_TRIP_MINUTES": "rfifo.config.fields:MAX_TRIP_MINUTES",
    "rfifo.config.queue:MIN_SECONDS": "rfifo.config.fields:MIN_SECONDS",
    "rfifo.config.queue:Name": "rfifo.config.fields:Name",
    "rfifo.config.queue:STRICT": "rfifo.config.fields:STRICT",
    "rfifo.config.queue:Text": "rfifo.config.fields:Text",
    "rfifo.config.queue:TripMinutes": "rfifo.config.fields:TripMinutes",
    "rfifo.config.queue:in_words": "rfifo.config.fields:in_words",
    "rfifo.config.queue_file": "rfifo.config.queue.files",
    "rfifo.config.roles": "rfifo.config.settings.roles",
    "rfifo.config.settings:LogLevel": "rfifo.config.settings.serve:LogLevel",
    "rfifo.config.settings:is_loopback": "rfifo.config.settings.serve:is_loopback",
    "rfifo.config.syntax_hints": "rfifo.config.queue.syntax_hints",
    "rfifo.config.warnings:warnings_of": "rfifo.config.queue.keys:warnings_of",
    "rfifo.dispatch.mechanism.equilibrium:outcomes": "rfifo.dispatch.mechanism.table:outcomes",
    "rfifo.dispatch.store.queries:Histogram": "rfifo.dispatch.store.snapshot:Histogram",
    "rfifo.dispatch.store.queries:OverlapCounts": "rfifo.dispatch.store.snapshot:OverlapCounts",
    "rfifo.dispatch.store.queries:Snapshot": "rfifo.dispatch.store.snapshot:Snapshot",
    "rfifo.dispatch.store.queries:counts": "rfifo.dispatch.store.snapshot:counts",
    "rfifo.replay.report": "rfifo.report",
    "rfifo.replay.simulation": "rfifo.simulation",
    "rfifo.replay.trace": "rfifo.trace",
}


def getattr_for(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for a module that has lost names."""

    def find(name: str) -> Any:
        if new_place := MOVED.get(f"{module}:{name}"):
            return resolve_name(new_place)
        if name == "__all__":
            return [*_public_names(import_module(MOVED.get(module, module))), *names_lost_by(module)]
        # `inspect` asks every module for `__file__`, even during an import, which must not start another.
        if module in MOVED and not name.startswith("_"):
            successor = import_module(MOVED[module])
            if hasattr(successor, name):
                return getattr(successor, name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


def names_lost_by(module: str) -> list[str]:
    """A module that has its own `__all__` adds these to it, so that `import *` still gives them."""
    return [old.removeprefix(f"{module}:") for old in MOVED if old.startswith(f"{module}:")]


def _public_names(module: ModuleType) -> list[str]:
    return vars(module).get("__all__") or [name for name in vars(module) if not name.startswith("_")]


class _StandIns(MetaPathFinder, Loader):
    """Makes a module for a path that is gone. It comes last, so a real module always wins."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        is_package = any(old.startswith(f"{name}.") for old in MOVED)
        if is_package or name in MOVED or names_lost_by(name):
            return ModuleSpec(name, self, is_package=is_package)
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = getattr_for(module.__name__)


def install() -> None:
    sys.meta_path.append(_StandIns())
