"""What the commands promise of files, help and exit statuses."""

import json

import jwt
import pytest
from typer.main import get_command
from typer.testing import CliRunner

from rfifo.cli.main import app
from tests.support.service import SECRET

TRIPS = "time,destination,fare,duration\n" + "".join(
    f"2024-03-13 08:{n:02}:07,Zone {n % 3},{20 + n % 3 * 15},{1200 + n}\n" for n in range(30)
)
SIMULATE = "simulate --trace trips.csv --mechanism randomized_fifo --minutes 5"
COMMANDS = get_command(app).commands


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "trips.csv").write_text(TRIPS)
    return lambda line, **variables: CliRunner().invoke(app, line.split(), env=variables, terminal_width=78)


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_no_help_is_cut_off_at_80_columns(run, name):
    text = run(f"{name} --help").stdout
    assert max(map(len, text.splitlines())) <= 80
    wanted = (
        [each.help for each in COMMANDS[name].params]
        if name
        else [c.help.split("\n")[0] for c in COMMANDS.values()]
    )
    for sentence in filter(None, wanted):
        assert "".join(sentence.split()) in "".join(text.split())


@pytest.mark.parametrize(("flag", "name"), [("--out", "clean.csv"), ("--to-queue", "q.toml")])
def test_a_file_is_kept_unless_it_is_written_again_as_it_was(run, tmp_path, flag, name):
    target, line = tmp_path / name, f"trace trips.csv {flag} {name}"
    run(line)
    assert "Kept" not in run(line).stderr
    for edit in ("first edit", "second edit"):
        target.write_text(edit)
        assert "Kept the earlier" in run(line).stderr
    run(line)
    copies = {copy.name: copy.read_text() for copy in tmp_path.glob("*.bak")}
    assert copies == {f"{name}.bak": "first edit", f"{name}.2.bak": "second edit"}


def test_simulate_says_how_it_read_and_keeps_what_its_report_replaces(run, tmp_path):
    run("trace trips.csv --to-queue q.toml")
    queue = (tmp_path / "q.toml").read_text()
    result = run(f"{SIMULATE} --report q.toml")
    assert result.exit_code == 0
    assert "Note: took 'duration' to be in seconds" in result.stderr
    assert (tmp_path / "q.toml.bak").read_text() == queue


def test_the_summary_shows_the_guesses(run):
    summary = run("trace trips.csv").stdout
    assert "earnings='fare'" in summary
    assert "Note: took 'duration' to be in seconds" in summary


def test_a_token_names_the_drivers_products(run):
    printed = run(
        "token --role driver --subject d --product xl --product van", RFIFO_AUTH_SECRET=SECRET
    ).stdout
    assert jwt.decode(printed.strip(), SECRET, ["HS256"])["products"] == ["xl", "van"]
    assert "--product must be" in str(run("token --role driver --subject d --product a,b").exception)


@pytest.mark.parametrize(
    ("limits", "status"), [("--max-errors 0 --max-p99-ms 1e6", 0), ("--max-p99-ms 0.001", 1)]
)
def test_replay_fails_beyond_a_limit(run, service, limits, status):
    line = f"replay trips.csv --limit 2 --speed 600 --json --url http://127.0.0.1:{service.port} {limits}"
    result = run(line, RFIFO_AUTH_SECRET=SECRET)
    assert result.exit_code == status
    assert ("--max-p99-ms allows" in result.stderr) == bool(status)
    assert "in seconds" in json.loads(result.stdout)["trace"]["notes"][0]
