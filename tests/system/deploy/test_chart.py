"""What Helm renders from the chart, and which values it refuses."""

import base64
import os
from pathlib import Path

import pytest
import yaml

from rfifo import __version__
from rfifo.config.settings.serve import Settings
from tests.support.programs import need_program
from tests.system.deploy.shipped import CHART, DEPLOY, RULES, by_kind_and_name, output_of, pod_of, run

# Helm assumes an older one when it has no cluster to ask.
OLDEST_KUBERNETES = "--kube-version=1.31.0"
WEBHOOK_SECRET = "whsec_" + base64.b64encode(b"k" * 24).decode()
EVERY_OPTION = {
    "image": {"repository": "registry.example/fifo", "tag": "7", "pullSecrets": ["pull"]},
    "podAnnotations": {"team": "airports"},
    "nodeSelector": {"pool": "web"},
    "tolerations": [{"key": "web", "operator": "Exists"}],
    "mountedSecret": "certificates",
    "auth": {"secret": "s" * 32, "jwksUrl": "https://id.example/keys", "issuer": "id", "audience": "fifo"},
    "webhook": {
        "url": "https://a:b@in.example",
        "secret": WEBHOOK_SECRET,
        "events": ["offer_made", "trip_started"],
    },
    "archive": {"url": "s3://records/west", "credentialsSecret": "s3", "signingKeySecret": "key-2"},
    "settings": {"RFIFO_MAX_STREAMS": 1_000_000, "RFIFO_ACCESS_LOG": False, "RFIFO_AUTH_ROLE_CLAIM": "$(x)"},
    "queues": {"toml": '[queues.sfo]\nlot_file = "lot.json"\n', "files": {"lot.json": '{"é": "{{ 1 }}"}'}},
    "redis": {"mode": "sentinel", "storageClass": "fast", "nodeSelector": {"pool": "data"}},
    "ingress": {
        "enabled": True,
        "className": "c",
        "host": "*.example",
        "tlsSecret": "tls",
        "annotations": {"a": "b"},
    },
    "monitoring": {"serviceMonitor": True, "alerts": True, "labels": {"release": "prometheus"}},
}


def values_flag(folder, values):
    (folder / "values.yaml").write_text(yaml.safe_dump(values))
    return f"--values={folder / 'values.yaml'}"


def render(*flags, release="rfifo"):
    return by_kind_and_name(
        yaml.safe_load_all(output_of("helm", "template", release, CHART, OLDEST_KUBERNETES, *flags))
    )


def variables_of(objects, name="rfifo"):
    """What the replicas get, with the Secret's keys, as Kubernetes expands them."""
    [container] = pod_of(objects["Deployment", name])["containers"]
    secret = objects.get(("Secret", container["envFrom"][0]["secretRef"]["name"]), {"data": {}})
    variables = {key: base64.b64decode(value).decode() for key, value in secret["data"].items()}
    return variables | {
        each["name"]: each["value"].replace("$$", "$") for each in container["env"] if "value" in each
    }


@pytest.fixture(scope="module")
def with_every_option(tmp_path_factory):
    return render(values_flag(tmp_path_factory.mktemp("values"), EVERY_OPTION), release="west")


def test_the_plain_manifests_are_what_the_chart_gives(tmp_path):
    path = f"{Path(need_program('helm')).parent}{os.pathsep}{os.environ['PATH']}"
    output_of("bash", CHART / "render-manifests.sh", tmp_path, PATH=path)

    def texts(root):
        return {file.relative_to(root): file.read_text() for file in root.glob("**/kubernetes/*.yaml")}

    assert texts(DEPLOY) == texts(tmp_path), "Change deploy/helm, and run `make manifests`."


@pytest.mark.parametrize("values", [{}, EVERY_OPTION], ids=["defaults", "every option"])
def test_helm_finds_no_fault(tmp_path, values):
    output_of("helm", "lint", "--strict", OLDEST_KUBERNETES, values_flag(tmp_path, values), CHART)


def test_the_chart_has_the_services_version():
    chart = yaml.safe_load((CHART / "Chart.yaml").read_text())
    assert chart["version"] == chart["appVersion"] == __version__


def test_the_service_reads_the_values_as_they_were_meant(with_every_option, monkeypatch):
    for name, value in variables_of(with_every_option, "west-rfifo").items():
        monkeypatch.setenv(name, value)
    settings = Settings.load()
    assert (settings.jwks_url, settings.auth_issuer, settings.auth_audience) == (
        "https://id.example/keys",
        "id",
        "fifo",
    )
    assert settings.auth_secret.get_secret_value() == "s" * 32
    assert settings.webhook_url.get_secret_value() == "https://a:b@in.example"
    assert settings.webhook_secret.get_secret_value() == WEBHOOK_SECRET
    assert settings.webhook_events == "offer_made,trip_started"
    assert (settings.max_streams, settings.access_log, settings.auth_role_claim) == (1_000_000, False, "$(x)")
    assert settings.wait_for_replicas == 1


def test_the_archive_gets_its_credentials_and_its_key_from_secrets(with_every_option):
    pod, variables = (
        pod_of(with_every_option["Deployment", "west-rfifo"]),
        variables_of(with_every_option, "west-rfifo"),
    )
    [container] = pod["containers"]
    [volume] = (each for each in pod["volumes"] if each.get("secret", {}).get("secretName") == "key-2")
    [mount] = (each for each in container["volumeMounts"] if each["name"] == volume["name"])
    assert variables["RFIFO_ARCHIVE"] == "s3://records/west"
    assert variables["RFIFO_SIGNING_KEY"] == f"{mount['mountPath']}/{volume['secret']['items'][0]['path']}"
    assert {"secretRef": {"name": "s3"}} in container["envFrom"]


def test_every_setting_gets_through_or_is_refused_with_what_to_do():
    given = {f"RFIFO_{name.upper()}": f"my-{name}" for name in Settings.model_fields}
    flags = ["--set=redis.mode=external,existingSecret=mine"]
    _, refusal = run(
        "helm", "template", CHART, OLDEST_KUBERNETES, *flags, *(f"--set=settings.{n}=x" for n in given)
    )
    free = {
        name: value for name, value in given.items() if f"settings.{name} is not allowed. " not in refusal
    }
    objects = render(*flags, *(f"--set=settings.{name}={value}" for name, value in free.items()))
    assert variables_of(objects).items() >= free.items()
    assert {"RFIFO_WORKERS", "RFIFO_WAIT_FOR_REPLICAS"} <= free.keys()


def test_secrets_are_only_in_the_secret(with_every_option):
    others = yaml.safe_dump(
        [each for (kind, _), each in with_every_option.items() if kind != "Secret"], width=9999
    )
    assert [secret for secret in ("s" * 32, WEBHOOK_SECRET, "a:b@") if secret in others] == []


def test_a_changed_secret_replaces_the_pods_and_a_changed_queue_file_does_not():
    plain, queues, secret = (
        render(*flags)["Deployment", "rfifo"]
        for flags in ([], ["--set=queues.toml=#"], [f"--set=auth.secret={'t' * 32}"])
    )
    assert queues == plain != secret


def test_queue_files_arrive_unchanged(with_every_option):
    given = EVERY_OPTION["queues"]
    assert with_every_option["ConfigMap", "west-rfifo-queues"]["data"] == {
        "queues.toml": given["toml"],
        **given["files"],
    }


def test_with_all_its_own_a_user_gets_only_the_replicas():
    objects = render("--set=redis.mode=external,existingSecret=mine,queues.existingConfigMap=my-queues")
    assert {kind for kind, _ in objects} == {"Deployment", "Service", "PodDisruptionBudget"}
    pod = pod_of(objects["Deployment", "rfifo"])
    assert pod["containers"][0]["envFrom"] == [{"secretRef": {"name": "mine"}}]
    assert pod["volumes"][0]["configMap"] == {"name": "my-queues"}


def test_an_external_url_reaches_the_replicas():
    objects = render("--set=redis.mode=external,redis.url=rediss://:p@redis.example")
    assert variables_of(objects)["RFIFO_REDIS_URL"] == "rediss://:p@redis.example"


def test_the_operator_gets_the_shipped_rules_and_a_job_that_they_match(with_every_option):
    groups = with_every_option["PrometheusRule", "west-rfifo"]["spec"]["groups"]
    assert [rule for group in groups for rule in group["rules"]] == list(RULES.values())

    monitor = with_every_option["ServiceMonitor", "west-rfifo"]["spec"]
    service = with_every_option["Service", "west-rfifo-metrics"]
    [endpoint] = monitor["endpoints"]
    assert monitor["selector"]["matchLabels"] == service["metadata"]["labels"]
    assert endpoint["port"] == service["spec"]["ports"][0]["name"]
    assert endpoint["relabelings"][0]["replacement"].startswith("rfifo")


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ("replicaCount=3", "'replicaCount' not allowed"),
        ("redis.sentinel=true", "'sentinel' not allowed"),
        ("redis.mode=cluster", "must be one of 'single', 'sentinel', 'external'"),
        ("settings.LOG_LEVEL=debug", "'LOG_LEVEL' not allowed"),
        ("redis.url=redis://r", "redis.url needs redis.mode=external"),
        ("redis.mode=external", "needs redis.url, or an existingSecret"),
        ("settings.RFIFO_REDIS_URL_FILE=/f", "RFIFO_REDIS_URL_FILE needs redis.mode=external"),
        ("settings.RFIFO_WAIT_FOR_REPLICAS=1", "redis.mode=single has none"),
        ("redis.mode=sentinel,settings.RFIFO_WAIT_FOR_REPLICAS=3", "more than the two Redis replicas"),
        ("existingSecret=mine,webhook.secret=s", "webhook.secret can't be used with existingSecret"),
        ("auth.secret=short", "32 or more characters"),
        ("webhook.url=https://in.example", "webhook.url needs webhook.secret"),
        ("webhook.events={offer_made}", "need webhook.url"),
        ("archive.url=/archive", "must start with s3://"),
        ("archive.signingKeySecret=key", "need archive.url"),
        ("settings.RFIFO_JWKS_URL=https://id.example", "Use auth.jwksUrl"),
        ("auth.jwksUrl=https://id.example,settings.RFIFO_JWKS_URL_FILE=/f", "are both set"),
        ("queues.existingConfigMap=mine,queues.toml=#", "existingConfigMap can't be used with"),
        (r"queues.files.queues\.toml=#", "Use queues.toml"),
        ("ingress.enabled=true,ingress.tlsSecret=tls", "needs ingress.host"),
    ],
)
def test_unknown_and_contradictory_values_are_refused(values, message):
    status, output = run("helm", "template", CHART, OLDEST_KUBERNETES, f"--set={values}")
    assert status != 0
    assert message in output
