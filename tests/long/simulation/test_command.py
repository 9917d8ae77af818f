"""`rfifo simulate` and its report, as a user runs them."""

import json
import re
import subprocess
import sys
from datetime import datetime, timedelta
from html import unescape
from html.parser import HTMLParser

import pytest
from typer.testing import CliRunner

from rfifo.cli.main import app
from rfifo.errors import UserError
from tests.support.programs import rfifo

OUTCOME = {
    "throughput",
    "net_revenue",
    "queue_length",
    "mean_payoff",
    "payoff_variance",
    "mean_wait_minutes",
    "min_wait_minutes",
    "max_wait_minutes",
}
WITHOUT_EXTRA = (
    "import sys; sys.modules.update(dict.fromkeys(['matplotlib', 'duckdb', 'aiohttp', 'tomli_w'])); "
    "from rfifo.cli.main import main; main()"
)


def run(*arguments):
    return CliRunner().invoke(app, ["simulate", *map(str, arguments)], catch_exceptions=False)


class Tags(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.found = []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.found.append((tag, dict(attributes)))


def test_json_has_every_mechanism_and_needs_no_optional_library(queue_file):
    command = [sys.executable, "-c", WITHOUT_EXTRA, "simulate", queue_file, "--minutes", "30", "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    results = json.loads(done.stdout)
    released = {"randomized_fifo", "strict_fifo", "direct_fifo", "random", "strict_fifo_penalty"}
    assert set(results) == released | {"randomized_fifo_overlap"}
    for figures in results.values():
        assert figures.keys() >= OUTCOME | {"mean_match_seconds"}
    assert "Simulating random: 100%" in done.stderr


@pytest.fixture(scope="module")
def reported(tmp_path_factory):
    """The output and the page of a run from a trace whose name is markup."""
    folder = tmp_path_factory.mktemp("report")
    trace, report = folder / "<img src=x> $name.csv", folder / "report.html"
    times = (datetime(2024, 5, 1, 8) + timedelta(seconds=31 * n) for n in range(200))
    rows = (f"{at},<b>zone {n % 4}</b>,{20 + n % 7 * 3},15" for n, at in enumerate(times))
    trace.write_text("\n".join(["time,destination,earnings,duration", "2024-05-01 08:00:00,town,,15", *rows]))
    mechanisms = ("--mechanism", "randomized_fifo", "--mechanism", "random")
    output = run("--trace", trace, *mechanisms, "--minutes", 93, "--report", report).output
    return output, report.read_text(encoding="utf-8")


def test_the_table_sets_theory_beside_a_traces_simulation(reported):
    output, _ = reported
    assert "1.94 trips worth taking and 1.61 drivers a minute, from the trace" in output
    assert re.search(r"Randomized FIFO +1\.\d\d .*\n +in theory +1\.61 +100%", output)
    assert "Strict FIFO" not in output


def test_the_report_makes_no_outside_request(reported):
    _, page = reported
    tags = Tags(page).found
    assert sum(found.get("role") == "img" for _, found in tags) == 18
    assert not {tag for tag, _ in tags} & {"script", "link", "img", "image", "iframe", "object"}
    links = [to for _, found in tags for name, to in found.items() if name.endswith(("href", "src"))]
    assert all(link.startswith("#") for link in links + re.findall(r"url\(([^)]*)", page))
    assert "://" not in page
    assert "@import" not in page


def test_the_report_opens_with_its_verdict(reported):
    headline = re.search(r'</h1>\s*<div class="verdict">\s*<p class="headline">(.*?)</p>', reported[1])[1]
    assert headline.startswith("This run has too few trips to choose by.")
    assert headline in reported[0]


def test_every_caveat_in_the_terminal_is_in_the_report(reported):
    output, page = reported
    caveats = re.findall(r"(?:Warning|Note): .*|Playing the first .*", output)
    notes = output[output.index("The first best is") : output.index("Wrote the report")].split("\n")
    assert {caveat.split()[0] for caveat in caveats} == {"Warning:", "Note:", "Playing"}
    for caveat in (*caveats, *notes, "Rows skipped as no_earnings: 1."):
        assert caveat in unescape(page)


def test_the_report_shows_a_files_name_as_text(reported):
    assert "<h1>&lt;img src=x&gt; $name.csv" in reported[1]


def test_a_run_with_no_match_still_reports(tmp_path):
    file, report = tmp_path / "quiet.toml", tmp_path / "quiet.html"
    file.write_text(
        "[queues.quiet]\nbins = [[1, 2]]\nreplan_seconds = 600.0\n"
        'destinations = [{ name = "town", trips_per_minute = 0.0001, earnings = 9.0 }]'
    )
    output = run(file, "--minutes", 1, "--mechanism", "random", "--report", report, "--json").stdout
    assert json.loads(output)["random"]["mean_match_seconds"] is None
    assert "nobody to count" in report.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--floors", "80"], "--floors 80: give a number from 0 to 1"),
        (["--ignore", "30"], "--ignore 30: give a number from 0 to 1"),
        (["--true-cost-per-hour", "0"], "--true-cost-per-hour 0: give a number from 0.01"),
        (["--cost-spread", "30"], "--cost-spread 30: give a number from 0 to 2"),
        (["--surge", "0"], "--surge 0: give a number from 0.01 to 100"),
        (["--surge", "2", "--minutes", "60"], "--surge needs --minutes 120 or more"),
        (["--seeds", "0"], "--seeds 0"),
        (["--rider-patience", "0"], "--rider-patience 0"),
        (["--day", "--trace", "trips.csv"], "--day or --trace"),
        (["--minutes", "nan"], "--minutes nan"),
        (["--mechanism", "fifo"], "pick from strict_fifo"),
        (["--pickup", "76"], "need --trace"),
        (["trips.csv"], "--trace trips.csv"),
        (["--report", "no/such/folder/report.html"], "a folder that exists"),
    ],
)
def test_a_mistake_names_its_mend(arguments, message):
    with pytest.raises(UserError, match=message):
        run(*arguments)


def test_the_report_never_overwrites_the_queue_file(queue_file):
    with pytest.raises(UserError, match="would overwrite"):
        run(queue_file, "--report", queue_file)


def test_a_queue_with_no_trips_is_one_message_and_status_2(tmp_path):
    file = tmp_path / "empty.toml"
    file.write_text("[queues.empty]")
    done = rfifo("simulate", file)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("Error: There is no trip to simulate")
