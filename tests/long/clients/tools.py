"""Runs generators, compilers and what they make."""

import os
import subprocess

import pytest

from tests.support.programs import environment


def run(folder, *command, **variables):
    result = subprocess.run(command, cwd=folder, env=environment(**variables), capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def need_file(path):
    """Without it the test is skipped, except where CI has promised to install it."""
    if not path.exists():
        (pytest.fail if os.environ.get("REQUIRE_TEST_PROGRAMS") else pytest.skip)(f"{path} is not installed")
    return path
