"""The deployment's files, as the tests read them."""

import json
import re

import yaml

from tests.support.programs import ROOT

DEPLOY = ROOT / "deploy"
COMPOSE_FILE = ROOT / "docker-compose.yml"
RULE_FILES = sorted((DEPLOY / "prometheus").glob("*_alerts.yml"))
MANIFEST_FILES = sorted((DEPLOY / "kubernetes").glob("*.yaml"))

COMPOSE = yaml.safe_load(COMPOSE_FILE.read_text())["services"]
MANIFESTS = {
    (resource["kind"], resource["metadata"]["name"]): resource
    for file in MANIFEST_FILES
    for resource in yaml.safe_load_all(file.read_text())
}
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
