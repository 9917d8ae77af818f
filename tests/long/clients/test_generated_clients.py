"""Clients that are generated from the OpenAPI document take a trip to its match."""

import shutil
from pathlib import Path

from tests.compatibility.release.openapi import DOCUMENT
from tests.long.clients.tools import generate_python_client, need_file, run
from tests.support.programs import ROOT, need_program

HERE = Path(__file__).parent


def test_a_python_client(service, tmp_path):
    shutil.copy(HERE / "trip.py", tmp_path)
    printed = run(tmp_path, generate_python_client(tmp_path), "trip.py", service.url, "python-client")
    assert printed == "matched ann\n"


def test_a_typescript_client(service, tmp_path):
    node, modules = need_program("node"), ROOT / "node_modules"
    need_file(modules / "openapi-typescript")
    (tmp_path / "node_modules").symlink_to(modules)
    shutil.copy(HERE / "trip.mts", tmp_path)
    run(tmp_path, node, modules / ".bin/openapi-typescript", DOCUMENT, "--output", "api.d.ts")
    options = ("--strict", "--module", "nodenext", "--target", "es2022", "--types", "openapi-fetch")
    run(tmp_path, node, modules / ".bin/tsc", *options, "--skipDefaultLibCheck", "trip.mts")
    assert run(tmp_path, node, "trip.mjs", service.url, "typescript-client") == "matched ann\n"
