"""Helm and kubectl against a real API server. The tests share it, so they share a file."""

import json
import re

import pytest

from tests.long.deploy.kubernetes.pods import NODES, SENTINELS
from tests.long.failures.callers import answered, steady_joins
from tests.support.waiting import until
from tests.system.deploy.shipped import CHART, DEPLOY, manual_section, pod_of
from tests.system.deploy.test_chart import EVERY_OPTION, values_flag


def commands_under(heading):
    return re.findall(r"```sh\n(.*?)```", manual_section("operate/deploying.md", heading), re.DOTALL)


def move_to_sentinel(namespace, pods):
    """As the controllers do it: the new pods first, while the single server still runs."""
    namespace.shell(commands_under("Three Redis nodes")[0])
    pods.adopt(namespace.objects())
    pods.start(*NODES[1:], *SENTINELS)
    pods.await_group()
    return pods.start_replica()


def test_the_line_and_the_secrets_survive_the_move_to_sentinel_its_rollback_and_a_second_move(
    namespace, pods
):
    namespace.shell(*commands_under("Kubernetes"))
    secrets = namespace.objects()["Secret", "rfifo"]["data"]
    pods.adopt(namespace.objects())
    pods.start(NODES[0])
    replica = pods.start_replica()

    with steady_joins(replica.queue("ord")):
        moved = move_to_sentinel(namespace, pods)
    line = replica.queue("ord").line()
    replica.stop()
    pods.stop(NODES[0])
    pods.start(NODES[0])
    pods.await_group()

    # The rollback must also keep what another primary took.
    pods.kill(NODES[0])
    until(pods.primary, 60, every=0.2)
    answered(lambda: moved.queue("ord").post("/drivers/after-the-failover/join"))
    pods.start(NODES[0])
    pods.await_group()

    namespace.helm("upgrade", "rfifo", CHART, "--reset-then-reuse-values", "--set=replicas=0")
    moved.stop()
    namespace.helm("rollback", "rfifo", "1")
    pods.stop(*SENTINELS, *NODES)
    objects = namespace.objects()
    assert objects["Deployment", "rfifo"]["spec"]["replicas"] == 2
    pods.adopt(objects)
    pods.start(NODES[0])
    replica = pods.start_replica()
    replica.queue("ord").join("after-the-rollback")
    replica.stop()

    # The other five volumes still say that the first node follows a primary that lacks this driver.
    again = move_to_sentinel(namespace, pods)
    pods.stop(NODES[0])
    pods.start(NODES[0])
    pods.await_group()
    answered(again.queue("ord").get)
    assert again.queue("ord").line() == [*line, "after-the-failover", "after-the-rollback"]
    assert namespace.objects()["Secret", "rfifo"]["data"] == secrets


def test_a_new_install_finds_the_secrets_of_the_volumes_that_an_uninstall_left(namespace):
    namespace.helm("install", "rfifo", CHART)
    secrets = namespace.objects()["Secret", "rfifo"]["data"]
    namespace.helm("uninstall", "rfifo")
    namespace.helm("install", "rfifo", CHART)
    assert namespace.objects()["Secret", "rfifo"]["data"] == secrets


def test_every_option_is_accepted_beside_another_release(namespace, tmp_path):
    # These take any fields. The Operator's own definitions are not at hand.
    for kind in ("ServiceMonitor", "PrometheusRule"):
        plural, schema = f"{kind.lower()}s", {"type": "object", "x-kubernetes-preserve-unknown-fields": True}
        definition = {
            "apiVersion": "apiextensions.k8s.io/v1",
            "kind": "CustomResourceDefinition",
            "metadata": {"name": f"{plural}.monitoring.coreos.com"},
            "spec": {
                "group": "monitoring.coreos.com",
                "scope": "Namespaced",
                "names": {"kind": kind, "plural": plural},
                "versions": [
                    {"name": "v1", "served": True, "storage": True, "schema": {"openAPIV3Schema": schema}}
                ],
            },
        }
        (tmp_path / f"{kind}.json").write_text(json.dumps(definition))
    namespace.kubectl("apply", f"--filename={tmp_path}")
    namespace.kubectl("wait", "--for=condition=Established", f"--filename={tmp_path}")

    namespace.helm("install", "rfifo", CHART)
    assert "PodSecurity" not in namespace.helm("install", "west", CHART, values_flag(tmp_path, EVERY_OPTION))
    assert pod_of(namespace.objects()["StatefulSet", "west-rfifo-sentinel"])["nodeSelector"] == {
        "pool": "data"
    }


@pytest.mark.parametrize("folder", ["kubernetes", "sentinel/kubernetes"])
def test_the_plain_manifests_apply_over_the_released_ones_and_leave_none_behind(namespace, released, folder):
    def apply(deploy):
        flags = ["--server-side", "--validate=strict", "--warnings-as-errors", "--output=name"]
        return set(namespace.kubectl("apply", *flags, f"--filename={deploy / folder}").split())

    assert set() < apply(released) <= apply(DEPLOY)


def test_the_manuals_commands_for_the_plain_manifests_install_and_move_to_sentinel(namespace, pods):
    install, move = commands_under("Without Helm")
    namespace.shell(install.replace("kubectl create namespace rfifo", ""))
    before = namespace.objects()
    namespace.shell(move)
    after = namespace.objects()

    assert (
        after["Deployment", "rfifo"]["spec"]["template"] != before["Deployment", "rfifo"]["spec"]["template"]
    )
    for key in ("RFIFO_AUTH_SECRET", "REDIS_PASSWORD"):
        assert after["Secret", "rfifo"]["data"][key] == before["Secret", "rfifo"]["data"][key]
    pods.adopt(after)
    pods.start(*NODES, *SENTINELS)
    pods.await_group()
    queue = pods.start_replica().queue("ord")
    assert answered(lambda: queue.post("/drivers/ana/join")).status_code == 201
