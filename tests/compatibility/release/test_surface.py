"""Main keeps what each release offered.

The files in released/ came from each release's own code. Never write them again: fix the change instead.
"""

import json
from importlib import import_module

import pytest

from rfifo import moved
from tests.compatibility.release import python_api, surface
from tests.compatibility.release.releases import RELEASES, lost


@pytest.mark.parametrize("subject", surface.DECLARED)
def test_what_is_declared_is_kept(subject):
    assert lost(subject, getattr(surface, subject)()) == []


@pytest.mark.parametrize(
    ("now", "is_kept"), [("--role", True), ("nothing", True), ("--new, --role, --subject", False)]
)
def test_a_command_may_require_less_but_not_more(now, is_kept):
    broken = lost("flags", [f"token requires {now}"])
    assert ("110b41b: token requires --role, --subject" not in broken) == is_kept


def test_metrics_keep_their_names_types_and_labels(tmp_path):
    with surface.service_with_webhook(tmp_path) as service:
        assert lost("metrics", surface.metrics(service)) == []


@pytest.mark.parametrize("release", RELEASES, ids=str)
def test_python_names_and_arguments_are_kept(release):
    assert list(python_api.breaks(json.loads((release.records / "python.json").read_text()))) == []


def test_the_names_for_the_next_release_exist_and_are_what_their_packages_export():
    assert list(python_api.breaks(python_api.shapes())) == []
    for module, names in python_api.PUBLIC.items():
        exported = vars(import_module(module)).get("__all__", names)
        assert set(exported) - set(moved.names_lost_by(module)) == set(names), module


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        (lambda a, b=1, c=2, *, d=3: None, []),
        (lambda a=0, b=1: None, []),
        (lambda a, b=1, *, c: None, ["requires the new argument c"]),
        (lambda a, b=2: None, ["no longer defaults b to 1"]),
        (lambda a, c=2, b=1: None, ["no longer starts with the arguments a, b"]),
        (lambda a: None, ["no longer starts with the arguments a, b", "lost the argument b"]),
    ],
)
def test_a_signature_breaks_only_if_an_old_call_would(now, expected):
    before = python_api.call_shape(lambda a, b=1: None)
    assert list(python_api.call_breaks(before, python_api.call_shape(now))) == expected
