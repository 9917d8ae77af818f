"""The files that need Docker or Kubernetes to run are checked without either."""

import re
import subprocess

import pytest

from rfifo.config.queue.files import load_queue_file
from rfifo.config.settings.serve import Settings
from tests.support.programs import ROOT, environment, need_program
from tests.system.deploy.shipped import COMPOSE, COMPOSE_FILE, DEPLOY, MANIFEST_FILES, MANIFESTS

SECRETS = ["RFIFO_AUTH_SECRET", "REDIS_PASSWORD", "GRAFANA_PASSWORD"]
OLDEST_KUBERNETES = "1.31"
POD = MANIFESTS["Deployment", "rfifo"]["spec"]["template"]


def run(program, *arguments, **variables):
    command = [need_program(program), *arguments]
    result = subprocess.run(command, env=environment(**variables), capture_output=True, text=True)
    return result.returncode, result.stdout + result.stderr


def compose_config(folder, **secrets):
    # In place of the developer's own .env.
    (folder / "env").touch()
    arguments = ["--file", COMPOSE_FILE, "--env-file", folder / "env", "config", "--quiet"]
    return run("docker-compose", *arguments, **dict.fromkeys(SECRETS, "given") | secrets)


def test_hadolint_passes_the_dockerfile():
    assert run("hadolint", DEPLOY / "Dockerfile") == (0, "")


def test_promtool_passes_the_scrape_config_and_loads_every_rule_file():
    status, output = run("promtool", "check", "config", "--lint-fatal", DEPLOY / "prometheus/prometheus.yml")
    assert status == 0, output
    assert all(file.name in output for file in (DEPLOY / "prometheus").iterdir())


def test_every_manifest_fits_its_schema():
    status, output = run("kubernetes-validate", "--strict", "-k", OLDEST_KUBERNETES, *MANIFEST_FILES)
    # A kind that it does not know is only a warning.
    assert (status, output.count("passed for resource")) == (0, len(MANIFESTS)), output


def test_compose_accepts_the_file(tmp_path):
    status, output = compose_config(tmp_path)
    assert status == 0, output


@pytest.mark.parametrize("missing", SECRETS)
def test_compose_has_no_default_secret(tmp_path, missing):
    status, output = compose_config(tmp_path, **{missing: ""})
    assert status != 0
    assert "set it to" in output


def test_what_compose_mounts_and_the_image_copies_is_there():
    volumes = [volume for service in COMPOSE.values() for volume in service.get("volumes", [])]
    mounted = [volume.partition(":")[0] for volume in volumes if volume.startswith(".")]
    copies = re.findall(r"^COPY (?!--from)(.*) \S+$", (DEPLOY / "Dockerfile").read_text(), re.MULTILINE)
    copied = " ".join(copies).split()
    assert [path for path in mounted + copied if not (ROOT / path).exists()] == []
    assert set(re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)) == set(copied)


@pytest.mark.parametrize("file", [COMPOSE_FILE, DEPLOY / "Dockerfile", DEPLOY / "kubernetes/deployment.yaml"])
def test_every_variable_is_a_setting(file):
    """The service would warn of any other."""
    named = set(re.findall(r"RFIFO_\w+", file.read_text()))
    assert named and named <= Settings.variable_names()


def test_the_queue_file_loads():
    assert list(load_queue_file(DEPLOY / "queues/queues.toml")) == ["ord"]


@pytest.mark.parametrize("probe", ["startupProbe", "livenessProbe", "readinessProbe"])
def test_the_service_answers_the_pods_probes_without_a_token(guarded, probe):
    path = POD["spec"]["containers"][0][probe]["httpGet"]["path"]
    assert guarded.http.get(path, headers={"Authorization": ""}).status_code == 200


def test_the_services_and_the_budget_select_the_pods():
    selectors = [
        MANIFESTS["Service", "rfifo"]["spec"]["selector"],
        MANIFESTS["Service", "rfifo-metrics"]["spec"]["selector"],
        MANIFESTS["PodDisruptionBudget", "rfifo"]["spec"]["selector"]["matchLabels"],
        MANIFESTS["NetworkPolicy", "rfifo-redis"]["spec"]["ingress"][0]["from"][0]["podSelector"][
            "matchLabels"
        ],
    ]
    assert all(selector.items() <= POD["metadata"]["labels"].items() for selector in selectors)


def test_kubernetes_gives_redis_the_flags_that_compose_does():
    """The Compose ones are what the other tests run. Only the password, which is last, differs."""
    redis = MANIFESTS["StatefulSet", "rfifo-redis"]["spec"]["template"]["spec"]["containers"][0]
    assert redis["args"][:-1] == COMPOSE["redis"]["command"][:-1]
    assert redis["image"] == COMPOSE["redis"]["image"]
