"""The pods of the plain manifests fail over, whatever DNS does."""

import base64

import pytest

from tests.long.deploy.kubernetes.pods import NODES, SENTINELS
from tests.long.failures.callers import answered, steady_joins
from tests.support.service import SECRET
from tests.support.waiting import until
from tests.system.deploy.shipped import DEPLOY, manifests

HOSTS = ",".join(f"{name}.rfifo-sentinel:26379" for name in SENTINELS)
VARIABLES = {
    "RFIFO_AUTH_SECRET": SECRET,
    "RFIFO_REDIS_URL": f"redis+sentinel://:password@{HOSTS}/main?sentinel_password=password",
    "RFIFO_WAIT_FOR_REPLICAS": "1",
    "REDIS_PASSWORD": "password",
}


def objects_of(deploy):
    """With those that a user makes by hand."""

    def files_in(folder):
        return {"data": {file.name: file.read_text() for file in (deploy / folder).glob("*.*")}}

    return {
        ("Secret", "rfifo"): {
            "data": {key: base64.b64encode(value.encode()) for key, value in VARIABLES.items()}
        },
        ("ConfigMap", "rfifo-queues"): files_in("queues"),
        ("ConfigMap", "rfifo-redis"): files_in("sentinel"),
        **manifests(deploy / "kubernetes", deploy / "sentinel/kubernetes"),
    }


def start_group(pods, deploy):
    pods.adopt(objects_of(deploy))
    pods.start(*NODES, *SENTINELS)
    pods.await_group()


def named_primary(pods):
    return pods.ask(SENTINELS[0], "SENTINEL", "GET-MASTER-ADDR-BY-NAME", "main")[0]


@pytest.mark.parametrize("resolver", ["slow for a dead pod", "dead"])
def test_the_loss_of_the_primarys_machine_is_survived(pods, resolver):
    start_group(pods, DEPLOY)
    queue = pods.start_replica().queue("ord")
    answered(queue.get)
    with steady_joins(queue) as await_more:
        if resolver == "dead":
            pods.kill_dns()
        pods.kill(NODES[0], SENTINELS[0])
        until(pods.primary, 60, every=0.2)
        await_more()

        pods.start(NODES[0], SENTINELS[0])
        pods.await_group()
    assert pods.primary() != NODES[0]


def test_a_released_group_keeps_its_names_in_a_rolling_update_and_drops_them_after_a_full_stop(
    pods, released
):
    start_group(pods, released)
    queue = pods.start_replica().queue("ord")
    answered(queue.get)
    queue.join("ana")

    pods.adopt(objects_of(DEPLOY))
    for pair in reversed(list(zip(NODES, SENTINELS, strict=True))):
        pods.stop(*pair)
        pods.start(*pair)
        pods.await_group()
    assert named_primary(pods).endswith(".rfifo-redis")
    assert "uses host names" in pods.running[NODES[0]].log

    primary = pods.primary()
    pods.stop(*SENTINELS, *NODES)
    pods.kill_dns()
    pods.start(*NODES, *SENTINELS)
    pods.await_group()
    assert pods.primary() == primary
    assert "rfifo" not in named_primary(pods)
    pods.revive_dns()
    assert answered(lambda: queue.get("/drivers/ana")).json()["position"] == 1


def test_a_pod_that_starts_before_its_services_exist_gives_up_and_says_why(pods):
    objects = objects_of(DEPLOY)
    del objects["Service", SENTINELS[2]]
    pods.adopt(objects)
    pods.start(NODES[0])
    assert pods.running[NODES[0]].process.wait(20) == 1
    assert "did not exist" in pods.running[NODES[0]].log
