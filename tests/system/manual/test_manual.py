"""The manual's examples work, and its reference tables are whole."""

import json
import re
import subprocess
import sys

import pytest

from rfifo.config.queue.files import load_queue_file
from rfifo.config.queue.keys import QueueConfig
from rfifo.config.settings.serve import Settings
from rfifo.service.problems import PROBLEMS
from tests.compatibility.release.python_api import PUBLIC
from tests.support.programs import ROOT, Program, environment, need_program
from tests.support.service import token
from tests.support.waiting import until

FAR = [{"name": "far", "trips_per_minute": 1, "earnings": 40}]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)


def test_the_readmes_curl_shows_a_decline_and_then_a_match_each_time(service):
    need_program("curl")
    (block,) = (each for each in blocks("README.md", "sh") if "curl" in each)
    script = block.replace("http://127.0.0.1:8000", service.url)
    for _ in range(2):
        printed = subprocess.check_output(["sh", "-c", script], env=environment(no_proxy="*"), timeout=60)
        *_, declined, accepted = map(json.loads, printed.splitlines())
        assert (declined["status"], declined["position"], accepted["status"]) == ("waiting", 1, "matched")


def test_the_example_apps_find_each_other(guarded, tmp_path):
    queue = guarded.new_queue(mechanism="strict_fifo", destinations=FAR)

    def app(role, subject, *arguments):
        command = [sys.executable, ROOT / "examples" / f"{role}_app.py", *arguments]
        variables = {"QUEUE_URL": guarded.url + queue.path, "TOKEN": token(role, subject), "no_proxy": "*"}
        return Program(command, tmp_path / f"{subject}.log", **variables)

    with app("driver", "choosy", "choosy", 50) as choosy:
        until(queue.line)
        with app("driver", "willing", "willing", 25) as willing, app("rider", "r", "far") as rider:
            assert (rider.process.wait(60), willing.process.wait(60)) == (0, 0)
    assert rider.log == "Matched: willing\n"
    assert choosy.log == "Joined at place 1\nOffered far, worth 40.00: decline\n"


@pytest.mark.parametrize("joined_again", [False, True])
def test_the_example_driver_finds_its_trip_after_a_restart(guarded, joined_again):
    queue = guarded.new_queue()
    queue.join("d")
    queue.answer(queue.request(trip_id="t")["offer"], "accept")
    if joined_again:
        queue.join("d")
    variables = environment(QUEUE_URL=guarded.url + queue.path, TOKEN=token("driver", "d"), no_proxy="*")
    command = [sys.executable, ROOT / "examples/driver_app.py", "d"]
    assert subprocess.check_output(command, env=variables, timeout=60, text=True) == "Matched: t\nStarted\n"
    assert queue.trip("t")["started_at"]
    assert len(queue.events("driver_joined")) == 1 + joined_again


def test_the_example_queue_file_loads(tmp_path):
    (tmp_path / "queues.toml").write_text(*blocks("docs/operate/configuration.md", "toml"))
    assert load_queue_file(tmp_path / "queues.toml")["economy"].lot.contains(41.995, -87.885)


def missing_from(page, names):
    text = (ROOT / page).read_text()
    return [name for name in names if f"`{name}`" not in text]


def test_every_setting_and_key_is_in_the_manual():
    flags = [
        f"RFIFO_{name.upper()}" if name.endswith(("_secret", "_password")) else f"--{name.replace('_', '-')}"
        for name in Settings.model_fields
    ]
    assert missing_from("docs/operate/configuration.md", [*flags, *QueueConfig.model_fields]) == []


def test_every_error_code_and_type_of_event_is_in_the_manual():
    schemas = json.loads((ROOT / "docs/openapi.json").read_text())["components"]["schemas"]
    types = schemas["Event"]["discriminator"]["mapping"]
    assert missing_from("docs/connect/api.md", [*PROBLEMS, *types]) == []


def test_the_manual_lists_exactly_the_public_python_names():
    rows = re.findall(
        r"^\| `(rfifo[\w.]*)` \| (.*) \|", (ROOT / "docs/operate/upgrading.md").read_text(), re.MULTILINE
    )
    assert {module: re.findall(r"`(\w+)`", names) for module, names in rows} == PUBLIC
