"""On each topology, the manual's ACL allows every command that the service sends. Redis logs any denial."""

import re
import shlex

from rfifo.dispatch.store.keys import REGISTRY_KEY
from rfifo.dispatch.store.server.acl import COMMANDS
from tests.support.programs import ROOT
from tests.support.servers.receiver import Receiver
from tests.support.servers.redis_servers import RedisServer, cluster, sentinel_group
from tests.support.service import SECRET, Service, bearer
from tests.support.waiting import until

_PAGE = (ROOT / "docs/operate/redis.md").read_text()
REDIS_USER, SENTINEL_USER = (
    shlex.split(command.replace("\\\n", " "))
    for command in re.findall(r"ACL SETUSER (.*?[^\\])$", _PAGE, re.DOTALL | re.MULTILINE)
)
ON_A_CLUSTER = {"cluster|slots", "cluster|nodes"}
# One only undoes a failed script's write, and the other is for earlier versions.
NOT_SENT = {"persist", "xlen"}


def allowed(user):
    return {rule[1:] for rule in user if rule.startswith("+")}


def add_user(servers, user):
    for server in servers:
        server.ask("ACL", "SETUSER", *user)


def as_user(url):
    return url.replace("//", "//rfifo:PASSWORD@")


def denied(servers):
    return {entry["object"] for server in servers for entry in server.client.acl_log(128)}


def unused(servers, user):
    """A run that leaves a command unused can't vouch for the code that sends it."""
    sent = {name for server in servers for name in server.client.info("commandstats")}
    return allowed(user) - {name.removeprefix("cmdstat_") for name in sent}


def use_everything(service, receiver, primaries):
    queue = service.new_queue()
    queue.join("ana", "ben")
    loop = {"name": "loop", "trips_per_minute": 1, "earnings": 30}
    assert queue.put(
        products={"xl": {}}, away_after_seconds=600, replan_seconds=0.1, destinations=[loop]
    ).is_success
    rider = bearer("rider", "rita")
    with queue.stream("/drivers/ana") as states:
        next(states)
        for _ in range(2):
            trip_id = queue.post("/trips", rider, destination="loop").json()["trip_id"]
            queue.answer(queue.trip(trip_id)["offer"], "accept")
            assert queue.post(f"/trips/{trip_id}/cancel", {"Idempotency-Key": trip_id}).is_success
    for primary in primaries:
        primary.ask("FUNCTION", "FLUSH")
    assert queue.events(driver_id="ana", newest_first=True) and queue.line()
    assert queue.get("/ids", contains="an").is_success and queue.get("/stats").is_success
    assert queue.put(log_length=1000).is_success and queue.post("/plan/reset").is_success
    until(lambda: receiver.events(queue.name))
    assert service.http.delete(queue.path, params={"force": True}).status_code == 204
    assert service.metric("rfifo_store_up") == 1
    until(lambda: "sunsubscribe" not in unused(primaries, REDIS_USER))


def test_it_has_all_that_the_service_checks_at_the_start():
    assert {name.lower() for name in COMMANDS} <= allowed(REDIS_USER)


def test_one_server(tmp_path):
    with RedisServer(tmp_path) as server, Receiver() as receiver:
        add_user([server], REDIS_USER)
        url = as_user(server.url) + "/1"
        with Service(tmp_path, redis_url=url, auth_secret=SECRET, **receiver.settings) as service:
            use_everything(service, receiver, [server])
        assert denied([server]) == set()
        assert unused([server], REDIS_USER) <= {*NOT_SENT, *ON_A_CLUSTER, "wait"}


def test_sentinel(tmp_path):
    with sentinel_group(tmp_path) as group, Receiver() as receiver:
        add_user(group.servers, REDIS_USER), add_user(group.sentinels, SENTINEL_USER)
        # A lone Sentinel is also asked whether it reaches the others.
        url = as_user(f"redis+sentinel://127.0.0.1:{group.sentinels[0].port}/main")
        url += "?sentinel_username=rfifo&sentinel_password=PASSWORD"
        settings = {"redis_url": url, "auth_secret": SECRET, "wait_for_replicas": 1}
        with Service(tmp_path, **settings, **receiver.settings) as service:
            use_everything(service, receiver, [group.primary])
        assert denied([*group.servers, *group.sentinels]) == set()
        assert unused(group.servers, REDIS_USER) <= {*NOT_SENT, *ON_A_CLUSTER, "select"}


def test_a_cluster_also_with_a_shard_that_only_this_replica_has_lost(tmp_path):
    with cluster(tmp_path) as shards, Receiver() as receiver:
        servers = shards.servers
        add_user(servers, REDIS_USER)
        with Service(
            tmp_path, redis_url=as_user(shards.url), auth_secret=SECRET, **receiver.settings
        ) as service:
            use_everything(service, receiver, servers)
            slot = servers[0].ask("CLUSTER", "KEYSLOT", REGISTRY_KEY)
            lost = next(each for each in servers if not each.ask("CLUSTER", "COUNTKEYSINSLOT", slot))
            # It runs none of the service's scripts, and the other nodes still hear from it.
            lost.ask("CLIENT", "PAUSE", 60_000, "WRITE")
            until(lambda: not service.is_ready() or denied(servers))
            lost.ask("CLIENT", "UNPAUSE")
        assert denied(servers) == set()
        assert unused(servers, REDIS_USER) <= {*NOT_SENT, "select", "wait"}
