"""Each way of reaching a name that has moved. test_surface.py checks that no released name lacks a row."""

import ast
import json
import pickle
import subprocess
import sys
from collections import defaultdict
from importlib import import_module
from pkgutil import resolve_name

import pytest

from rfifo.config.live.estimates import Estimates
from rfifo.config.live.learned import LearnedState
from rfifo.config.queue import QueueConfig
from rfifo.moved import MOVED
from tests.compatibility.release.releases import RELEASES
from tests.support.programs import ROOT

_OWN_CODE = ("rfifo", "config", "dispatch", "service", "tests", "benchmarks", "examples")


def test_every_row_leads_to_the_very_object_in_its_new_place():
    for old, new in MOVED.items():
        if ":" in old:
            assert resolve_name(old) is resolve_name(new), old
            continue
        for name, value in vars(import_module(new)).items():
            if not name.startswith("_") and f"{old}:{name}" not in MOVED:
                assert getattr(import_module(old), name) is value, (old, name)


@pytest.mark.parametrize(
    "program",
    [
        "import rfifo.config.catalog; found = rfifo.config.catalog.Catalog",
        "import rfifo.config.catalog as old; found = old.Catalog",
        "from rfifo.config import catalog; found = catalog.Catalog",
        "from rfifo.config.catalog import Catalog as found",
        "from rfifo.config.queue_file import load_one_queue as found",
        "import rfifo.replay.simulation; found = rfifo.replay.simulation.Scenario",
        "from rfifo.replay import simulation; found = simulation.Scenario",
    ],
)
def test_an_old_path_works_as_a_programs_first_import(program):
    command = [sys.executable, "-W", "error", "-c", f"{program}; print(found.__module__)"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert done.stdout.startswith(("rfifo.config.live.", "rfifo.config.queue.", "rfifo.simulation.")), (
        done.stderr
    )


@pytest.mark.parametrize("release", RELEASES, ids=str)
def test_a_star_import_gives_every_released_name(release):
    released = defaultdict(set)
    for entry in json.loads((release.records / "python.json").read_text()):
        module, _, path = entry.partition(":")
        released[module].add(path.partition(".")[0])
    for module, names in released.items():
        imported = {}
        exec(f"from {module} import *", imported)
        assert names - imported.keys() == set(), module


@pytest.mark.parametrize(
    ("value", "old_paths"),
    [
        (QueueConfig(patience=3), {"rfifo.config.queue.keys": "rfifo.config.queue"}),
        (
            LearnedState(Estimates(minutes=2.0)),
            {
                "rfifo.config.live.learned\nLearnedState": "rfifo.config.knowledge\nKnowledge",
                "rfifo.config.live.estimates": "rfifo.config.estimates",
            },
        ),
    ],
)
def test_a_pickle_that_names_old_paths_loads(value, old_paths):
    # Protocol 0 is plain text.
    text = pickle.dumps(value, protocol=0).decode()
    for new, old in old_paths.items():
        assert new in text
        text = text.replace(new, old)
    assert pickle.loads(text.encode()) == value


@pytest.mark.parametrize("module", ["config.catalog", "config.knowledge", "config.queue", "replay"])
def test_an_unknown_name_gives_the_usual_errors(module):
    with pytest.raises(AttributeError, match=f"module 'rfifo.{module}' has no attribute 'missing'"):
        _ = import_module(f"rfifo.{module}").missing
    with pytest.raises(ImportError, match=f"cannot import name 'missing' from 'rfifo.{module}'"):
        exec(f"from rfifo.{module} import missing")
    with pytest.raises(ModuleNotFoundError):
        import_module(f"rfifo.{module}.missing")


def imported_paths(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module
            yield from (f"{node.module}{joint}{alias.name}" for alias in node.names for joint in ".:")


def test_the_projects_own_code_imports_from_the_new_places():
    files = [file for folder in _OWN_CODE for file in (ROOT / folder).rglob("*.py")]
    assert [(file, path) for file in files for path in imported_paths(file) if path in MOVED] == []
