"""Runs generators, compilers and what they make."""

import os
import subprocess
from pathlib import Path

import pytest

from tests.compatibility.release.openapi import DOCUMENT
from tests.support.programs import environment, need_program


def run(folder, *command, **variables):
    result = subprocess.run(command, cwd=folder, env=environment(**variables), capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def need_file(path):
    """Without it the test is skipped, except where CI has promised to install it."""
    if not path.exists():
        (pytest.fail if os.environ.get("REQUIRE_TEST_PROGRAMS") else pytest.skip)(f"{path} is not installed")
    return path


def generate_python_client(folder):
    """Makes the package `fifo_client`, and returns the generator's own Python, which has what that needs."""
    generator = Path(need_program("openapi-python-client")).resolve()
    # The hooks only format the code.
    (folder / "config.yaml").write_text("post_hooks: []")
    options = ("--meta", "none", "--output-path", "fifo_client", "--config", "config.yaml")
    run(folder, generator, "generate", "--path", DOCUMENT, "--fail-on-warning", *options)
    return generator.with_name("python")
