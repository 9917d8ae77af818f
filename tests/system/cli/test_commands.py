import json

import jwt
import pytest

from tests.support.in_process import rfifo
from tests.support.service import SECRET, token

AUDIT = ["audit", "--url", "http://127.0.0.1:1", "--queue", "q"]
TWO_QUEUES = """
[queues.empty]
[queues.paper]
patience = 2
max_bins = 2
drivers_per_minute = 8
destinations = [
  { name = "far", trips_per_minute = 1, earnings = 75 },
  { name = "town", trips_per_minute = 6, earnings = 25 },
  { name = "near", trips_per_minute = 3, earnings = 15 },
]
"""


@pytest.fixture
def queue_file(tmp_path):
    (tmp_path / "queues.toml").write_text(TWO_QUEUES)
    return tmp_path / "queues.toml"


def test_plan_prints_json_alone_and_warns_beside_it(queue_file):
    result = rfifo("plan", queue_file, "--queue", "paper", "--json")
    plan = json.loads(result.stdout)
    assert [(each["first"], each["last"]) for each in plan["bins"]] == [(1, 1), (181, 360)]
    assert plan["equilibrium"]["randomized_fifo"]["payoff_variance"] == pytest.approx(75)
    assert plan["equilibrium"]["random"]["max_wait_minutes"] is None
    assert "no offer to spare" in result.stderr


def test_plan_prints_a_table(queue_file):
    rows = [line.split() for line in rfifo("plan", queue_file, "--queue", "paper").stdout.splitlines()]
    assert ["2", "181", "360", "15.00", "7.00"] in rows
    assert ["Queue", "length", "0.00", "225.00", "360.00", "360.00", "360.00"] in rows
    assert "will learn its figures" in rfifo("plan", queue_file, "--queue", "empty").stdout


def test_token_signs_with_the_secret():
    arguments = ("token", "--role", "driver", "--subject", "d1")
    printed = rfifo(*arguments, RFIFO_AUTH_SECRET=SECRET, RFIFO_AUTH_AUDIENCE="queue").stdout.strip()
    claims = jwt.decode(printed, SECRET, ["HS256"], audience="queue", options={"require": ["exp"]})
    assert (claims["role"], claims["sub"]) == ("driver", "d1")


@pytest.mark.parametrize(
    ("arguments", "variables", "message"),
    [
        (["plan", "missing.toml"], {}, "missing.toml: No such file"),
        (["token", "--role", "rider", "--subject", "r"], {}, "RFIFO_AUTH_SECRET is not set"),
        (["serve", "--host", "0.0.0.0"], {}, "beyond loopback"),
        (["serve", "--host", "0.0.0.0"], {"RFIFO_AUTH_SECRET": "hunter2"}, "32 or more random characters"),
        (["serve", "--host", "*"], {}, "beyond loopback"),
        (["serve", "--host", "*", "--log-level", "ERROR"], {"RFIFO_AUTH_SECRET": "hunter2"}, "32 or more"),
        (["audit", "--url", "http://:hunter2@127.0.0.1:1", "--queue", "q"], {}, "--url must look like"),
        (AUDIT, {"RFIFO_TOKEN_FILE": "hunter2"}, "RFIFO_TOKEN_FILE must name a file"),
        (AUDIT, {"RFIFO_TOKEN": "hunter2", "RFIFO_TOKEN_FILE": "f"}, "are both set"),
        (["token", "--role", "rider", "--subject", "r"], {"RFIFO_AUTH_SECRT": "hunter2"}, "The nearest is"),
        (["serve"], {"RFIFO_WORKERS": "many"}, "--workers (RFIFO_WORKERS)"),
        (["serve", "--port", "0", "--redis-url", "mysql://me:hunter2@127.0.0.1"], {}, "must look like"),
        (["audit", "--url", "127.0.0.1", "--queue", "q"], {}, "--url must look like"),
    ],
)
def test_a_mistake_gets_one_message_and_status_2(arguments, variables, message):
    result = rfifo(*arguments, **variables)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
    assert "Traceback" not in result.stderr
    assert "hunter2" not in result.stderr


def test_a_commands_token_or_secret_may_come_from_a_file(guarded, tmp_path):
    audit = ("audit", "--url", guarded.url, "--queue", guarded.new_queue().name)
    (tmp_path / "token").write_text(token("viewer", "v") + "\n")
    assert rfifo(*audit, RFIFO_TOKEN_FILE=tmp_path / "token").returncode == 0
    (tmp_path / "secret").write_text(SECRET + "\n")
    assert rfifo(*audit, RFIFO_AUTH_SECRET_FILE=tmp_path / "secret").returncode == 0


def test_a_port_in_use_is_named(service):
    result = rfifo("serve", "--port", service.port)
    assert result.returncode == 2
    assert f"Can't listen on 127.0.0.1:{service.port}" in result.stderr


@pytest.mark.parametrize(
    ("key", "suggested"), [("", True), ("overlap = true", False), ('mechanism = "random"', False)]
)
def test_the_plan_command_suggests_overlap_where_it_could_be_set(tmp_path, key, suggested):
    (tmp_path / "queues.toml").write_text(f"[queues.q]\n{key}")
    result = rfifo("plan", tmp_path / "queues.toml")
    assert (result.returncode, "overlap = true" in result.stdout) == (0, suggested)
