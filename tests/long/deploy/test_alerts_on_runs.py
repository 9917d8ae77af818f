"""The queue's alerts, under promtool, on the metrics of runs of the sample airport."""

import subprocess

import pytest
import yaml

from tests.long.deploy.recorded_runs import SCRAPE_SECONDS, Spell, record
from tests.support.programs import need_program
from tests.support.servers.redis_servers import RedisServer
from tests.system.deploy.shipped import DEPLOY, SELECTOR

RULE_FILE = DEPLOY / "prometheus/queue_alerts.yml"
CRITICAL, SHORT, UNFULFILLED = (
    "RfifoLineGrowsWhileTripsUnserved",
    "RfifoDriversShort",
    "RfifoTripsUnfulfilled",
)
COLLAPSES = {
    "standing floors decline every trip": Spell(10, floor=150.0),
    "standing floors pass only the best": Spell(10, floor=32.0),
    "riders cancel before their offers run out": Spell(10, answering=False, rider_patience_seconds=60),
    "drivers stop coming too": Spell(10, drivers=0, answering=False, rider_patience_seconds=60),
    "bins are pinned at the head": Spell(10, rules={"bins": [[1, 1], [2, 2]], "patience": 2}),
}


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    """A server that no service sweeps on the real clock."""
    with RedisServer(tmp_path_factory.mktemp("redis")) as server:
        yield server.url


@pytest.fixture
def check_fired(tmp_path):
    def check(series, expected):
        """`expected` has, for each first and last minute, all alerts that fire at any time between them."""
        used = {found[1] for found in SELECTOR.finditer(RULE_FILE.read_text())}
        inputs = [
            {"series": name, "values": " ".join(str(values.get(n, "_")) for n in range(max(values) + 1))}
            for name, values in series.items()
            if name.partition("{")[0] in used
        ]
        firing = 'ALERTS{alertstate="firing"}'
        checks = [
            {
                "expr": f"group by (alertname) (max_over_time({firing}[{last - first}m]))",
                "eval_time": f"{last}m",
                "exp_samples": [{"labels": f'{{alertname="{name}"}}', "value": 1} for name in names],
            }
            for (first, last), names in expected.items()
        ]
        interval, file = f"{SCRAPE_SECONDS}s", tmp_path / "run.yml"
        test = {"interval": interval, "input_series": inputs, "promql_expr_test": checks}
        file.write_text(
            yaml.safe_dump({"rule_files": [str(RULE_FILE)], "evaluation_interval": interval, "tests": [test]})
        )
        result = subprocess.run(
            [need_program("promtool"), "test", "rules", file], capture_output=True, text=True
        )
        assert result.returncode == 0, result.stdout + result.stderr

    return check


@pytest.mark.parametrize("collapse", COLLAPSES)
async def test_a_collapse_is_critical_within_ten_minutes(url, check_fired, collapse):
    series = await record(url, [Spell(5), COLLAPSES[collapse]])
    check_fired(series, {(0, 5): [], (14, 15): [CRITICAL]})


async def test_the_sample_and_then_a_quiet_night_raise_nothing(url, check_fired):
    series = await record(url, [Spell(30), Spell(20, trips=0.5, drivers=3), Spell(20, trips=0, drivers=0)])
    check_fired(series, {(0, 70): []})


async def test_a_rush_warns_that_drivers_are_short_and_the_refill_raises_nothing(url, check_fired):
    series = await record(url, [Spell(25, trips=20, drivers=4), Spell(35)], length=120)
    # The warnings look back 15 minutes, so they may outlast the rush by that long.
    check_fired(series, {(0, 25): [SHORT, UNFULFILLED], (0, 40): [SHORT, UNFULFILLED], (40, 60): []})


async def test_a_line_that_fills_from_nothing_raises_nothing(url, check_fired):
    check_fired(await record(url, [Spell(30)], length=0), {(0, 30): []})
