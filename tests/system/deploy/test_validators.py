"""The files that need Docker or Kubernetes to run are checked without either."""

import re

import pytest

from rfifo.config.queue.files import load_queue_file
from rfifo.config.settings.serve import Settings
from tests.support.programs import ROOT
from tests.system.deploy.shipped import COMPOSE, COMPOSE_FILE, DEPLOY, manifests, output_of, pod_of, run

MANIFESTS = manifests(DEPLOY / "kubernetes")
POD = MANIFESTS["Deployment", "rfifo"]["spec"]["template"]
DOCKERFILE = (DEPLOY / "Dockerfile").read_text()
# That of Google's load balancers. Traefik's is 90.
LONGEST_IDLE_SECONDS_OF_A_PROXY = 600


def test_hadolint_passes_the_dockerfile():
    assert run("hadolint", DEPLOY / "Dockerfile") == (0, "")


def test_promtool_passes_the_scrape_config_and_loads_every_rule_file():
    status, output = run("promtool", "check", "config", "--lint-fatal", DEPLOY / "prometheus/prometheus.yml")
    assert status == 0, output
    assert all(file.name in output for file in (DEPLOY / "prometheus").iterdir())


def test_what_compose_mounts_and_the_image_copies_is_there():
    volumes = [volume for service in COMPOSE.values() for volume in service.get("volumes", [])]
    mounted = [volume.partition(":")[0] for volume in volumes if volume.startswith(".")]
    copies = re.findall(r"^COPY (?!--from)(.*) \S+$", DOCKERFILE, re.MULTILINE)
    copied = " ".join(copies).split()
    assert [path for path in mounted + copied if not (ROOT / path).exists()] == []
    assert set(re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)) == set(copied)


def test_every_variable_is_a_setting():
    """The service warns of any other. Only Redis' pods get the variables that link to Services."""
    files = [COMPOSE_FILE, *(file for file in DEPLOY.rglob("*") if file.is_file())]
    named = {name for file in files for name in re.findall(r"RFIFO_\w+", file.read_text())}
    settings = {name for name in named if not name.endswith("_SERVICE_HOST")}
    assert settings and settings <= Settings.variable_names()
    assert POD["spec"]["enableServiceLinks"] is False


def test_the_image_keeps_an_idle_connection_for_longer_than_proxies_do():
    [seconds] = re.findall(r"^ENV RFIFO_KEEP_ALIVE_SECONDS=(\d+)$", DOCKERFILE, re.MULTILINE)
    assert int(seconds) > LONGEST_IDLE_SECONDS_OF_A_PROXY


def test_the_proxys_image_has_the_version_that_is_tested():
    version = re.search(r"nginx/(\d+\.\d+)", output_of("nginx", "-v"))[1]
    assert COMPOSE["proxy"]["image"] == f"nginx:{version}-alpine"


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
    redis = pod_of(MANIFESTS["StatefulSet", "rfifo-redis"])["containers"][0]
    assert redis["args"][:-1] == COMPOSE["redis"]["command"][:-1]
    assert redis["image"] == COMPOSE["redis"]["image"]
