"""The deployment's files, as the tests read them."""

import json
import re
import subprocess
from pathlib import Path

import yaml

from tests.support.programs import PROGRAMS, ROOT, environment, need_program

DEPLOY = ROOT / "deploy"
COMPOSE_FILE = ROOT / "docker-compose.yml"
RULE_FILES = sorted((DEPLOY / "prometheus").glob("*_alerts.yml"))
CHART = DEPLOY / "helm"

COMPOSE = yaml.safe_load(COMPOSE_FILE.read_text())["services"]
RULES = {
    rule.get("alert") or rule["record"]: rule
    for file in RULE_FILES
    for group in yaml.safe_load(file.read_text())["groups"]
    for rule in group["rules"]
}
ALERTS = {name: rule for name, rule in RULES.items() if "alert" in rule}
DASHBOARD = json.loads((DEPLOY / "grafana/dashboards/rfifo.json").read_text())
# Each line of each panel, by the panel's title and the line's legend.
PANEL_QUERIES = {
    (panel["title"], target["legendFormat"]): target["expr"]
    for panel in DASHBOARD["panels"]
    for target in panel.get("targets", [])
}
QUERIES = [*PANEL_QUERIES.values(), *(rule["expr"] for rule in RULES.values())]
# A metric's name, and its label matchers if it has any.
SELECTOR = re.compile(r"\b(rfifo_\w+|up)\b(?:\{([^}]*)\})?")


def by_kind_and_name(objects):
    return {(each["kind"], each["metadata"]["name"]): each for each in objects if each}


def manifests(*folders):
    """An object of a later folder takes the place of its namesake."""
    files = [file for folder in folders for file in sorted(folder.glob("*.yaml"))]
    return by_kind_and_name(each for file in files for each in yaml.safe_load_all(file.read_text()))


def pod_of(workload):
    return workload["spec"]["template"]["spec"]


def shipped_redis():
    """The folder of the programs of the Redis version that the shipped image has."""
    version = re.fullmatch(r"redis:([\d.]+)-alpine", COMPOSE["redis"]["image"])[1]
    return Path(need_program(str(PROGRAMS / f"redis-{version}/bin/redis-server"))).parent


def run(program, *arguments, **variables):
    """Its status and all that it printed. No cluster of the developer's is in reach."""
    result = subprocess.run(
        [need_program(program), *arguments],
        env=environment(**{"KUBECONFIG": "/dev/null", **variables}),
        capture_output=True,
        text=True,
        cwd=ROOT,
    )
    remarks = [line for line in result.stderr.splitlines(keepends=True) if "found symbolic link" not in line]
    return result.returncode, result.stdout + "".join(remarks)


def output_of(program, *arguments, **variables):
    status, output = run(program, *arguments, **variables)
    assert status == 0, output
    return output


def rewritten(file, replacements):
    """The file's text with other addresses. Each must be there, so that none is left to be contacted."""
    text = file.read_text()
    for old, new in replacements.items():
        assert old in text, f"{file} no longer has {old}"
        text = text.replace(old, new)
    return text


def manual_section(page, heading):
    """The text under a heading of a page in docs/, up to the next heading."""
    text = (ROOT / "docs" / page).read_text()
    found = re.search(rf"^##+ {re.escape(heading)}\n(.*?)(?=^##|\Z)", text, re.MULTILINE | re.DOTALL)
    assert found, f"docs/{page} has no section {heading}"
    return found[1]
