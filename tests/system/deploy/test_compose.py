"""What Compose makes of the shipped files and a user's .env."""

import re

import pytest
import yaml

from rfifo.config.settings.serve import Settings
from tests.system.deploy.shipped import COMPOSE_FILE, DEPLOY, manifests, pod_of, run

SINGLE_FILES = [COMPOSE_FILE]
SENTINEL_FILES = [COMPOSE_FILE, DEPLOY / "sentinel/compose.yml"]
SECRETS = {"REDIS_PASSWORD": "given", "GRAFANA_PASSWORD": "given"}
both_set_ups = pytest.mark.parametrize("files", [SINGLE_FILES, SENTINEL_FILES], ids=["single", "sentinel"])


def compose_config(folder, files, **variables):
    """With `folder` as the project's, so that the developer's own .env is not read."""
    (folder / ".env").write_text(
        "".join(f"{name}={value}\n" for name, value in (SECRETS | variables).items())
    )
    return run(
        "docker-compose", "--project-directory", folder, *(f"--file={file}" for file in files), "config"
    )


def compose_services(folder, files, **variables):
    status, output = compose_config(folder, files, **variables)
    assert status == 0, output
    return yaml.safe_load(output)["services"]


@both_set_ups
def test_every_setting_in_the_env_file_reaches_both_replicas(tmp_path, files):
    given = {f"RFIFO_{name.upper()}": f"my-{name}" for name in Settings.model_fields}
    given |= {f"{name}_FILE": "my-file" for name in given}
    services = compose_services(tmp_path, files, **given)
    for replica in ("rfifo-1", "rfifo-2"):
        found = services[replica]["environment"]
        # The proxy and Prometheus call this port.
        assert {name: found.get(name) for name in given} == given | {"RFIFO_PORT": "8000"}
        assert not found["GRAFANA_PASSWORD"]


@both_set_ups
def test_an_issuer_needs_no_shared_secret_and_gets_none(tmp_path, files):
    services = compose_services(tmp_path, files, RFIFO_JWKS_URL="https://issuer.example/keys")
    assert not services["rfifo-1"]["environment"]["RFIFO_AUTH_SECRET"]


@pytest.mark.parametrize("missing", SECRETS)
def test_there_is_no_default_password(tmp_path, missing):
    status, output = compose_config(tmp_path, SINGLE_FILES, **{missing: ""})
    assert status != 0
    assert "set it to" in output


def test_the_replicas_are_given_the_one_redis(tmp_path):
    services = compose_services(tmp_path, SINGLE_FILES)
    assert services["rfifo-2"]["environment"]["RFIFO_REDIS_URL"] == "redis://:given@redis:6379"


@both_set_ups
def test_the_replicas_share_an_archive_that_their_user_can_write(tmp_path, files):
    services = compose_services(tmp_path, files)
    owned = re.search(r"install --directory --owner 10001 .*", (DEPLOY / "Dockerfile").read_text())[0].split()
    for replica in (services["rfifo-1"], services["rfifo-2"]):
        [volume] = (
            each for each in replica["volumes"] if each["target"] == replica["environment"]["RFIFO_ARCHIVE"]
        )
        assert (volume["type"], volume["source"], volume.get("read_only")) == ("volume", "archive", None)
        assert volume["target"] in owned


def test_the_sentinel_file_moves_the_replicas_and_keeps_the_first_nodes_volume(tmp_path):
    services = compose_services(tmp_path, SENTINEL_FILES)
    variables = services["rfifo-2"]["environment"]
    assert variables["RFIFO_REDIS_URL"].startswith("redis+sentinel://")
    assert variables["RFIFO_WAIT_FOR_REPLICAS"] == "1"
    assert "redis-data" in [volume["source"] for volume in services["redis"]["volumes"]]


def test_the_proxy_starts_without_waiting_for_a_healthy_replica(tmp_path):
    awaited = compose_services(tmp_path, SINGLE_FILES)["proxy"]["depends_on"]
    assert {each["condition"] for each in awaited.values()} == {"service_started"}


def test_every_redis_has_the_same_image(tmp_path):
    services = compose_services(tmp_path, SENTINEL_FILES)
    images = [each["image"] for name, each in services.items() if name.startswith(("redis", "sentinel"))]
    for folder in (DEPLOY / "kubernetes", DEPLOY / "sentinel/kubernetes"):
        sets = [each for (kind, _), each in manifests(folder).items() if kind == "StatefulSet"]
        images += [pod_of(each)["containers"][0]["image"] for each in sets]
    assert (len(images), len(set(images))) == (9, 1)
