"""Each alert fires, and stays silent, under promtool."""

import subprocess

import pytest
import yaml

from tests.support.programs import need_program
from tests.system.deploy.alert_cases import CASES
from tests.system.deploy.shipped import ALERTS, RULE_FILES


def _promtool_test(case):
    rule = ALERTS[case.alert]
    firing = {
        "exp_labels": case.labels | rule["labels"],
        "exp_annotations": rule["annotations"] | {"summary": case.summary},
    }
    check = {"eval_time": "40m", "alertname": case.alert, "exp_alerts": [firing] if case.summary else []}
    series = [{"series": name, "values": values} for name, values in case.series.items()]
    return {
        "rule_files": [str(file) for file in RULE_FILES],
        "tests": [{"interval": "1m", "input_series": series, "alert_rule_test": [check]}],
    }


@pytest.mark.parametrize(
    "case", CASES, ids=lambda case: f"{case.alert} {'fires' if case.summary else 'is silent'}: {case.name}"
)
def test_alert(case, tmp_path):
    file = tmp_path / "case.yml"
    file.write_text(yaml.safe_dump(_promtool_test(case)))
    result = subprocess.run([need_program("promtool"), "test", "rules", file], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
