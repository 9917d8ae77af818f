import sys
from types import SimpleNamespace

import pytest

from rfifo.cli.main import main
from rfifo.trace import ReadOptions, read_trace


@pytest.fixture
def save(tmp_path):
    def save(content, name="trips.csv"):
        file = tmp_path / name
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return file

    return save


@pytest.fixture
def read(save):
    return lambda content, **options: read_trace(save(content), ReadOptions(**options))


@pytest.fixture
def trace_command(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["rfifo", "trace", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(status=ended.value.code, out=out, err=err)

    return run
