"""Each alert has its cases, which long/deploy runs, and says what to do."""

import pytest

from tests.system.deploy.alert_cases import CASES
from tests.system.deploy.shipped import ALERTS, manual_section


def test_every_alert_has_a_firing_case_and_a_silent_one():
    assert {case.alert for case in CASES if case.summary} == ALERTS.keys()
    assert {case.alert for case in CASES if not case.summary} == ALERTS.keys()


@pytest.mark.parametrize("name", ALERTS)
def test_an_alert_links_to_its_runbook_entry(name):
    assert ALERTS[name]["annotations"]["runbook"] == f"docs/operate/runbook.md#{name.lower()}"
    entry = manual_section("operate/runbook.md", name)
    assert entry.strip().startswith(ALERTS[name]["labels"]["severity"].capitalize())
    assert "\n1. " in entry, "the entry has no steps"
