"""Redis' replica takes over, under Sentinel and in a Cluster."""

from contextlib import ExitStack
from functools import partial

import pytest

from tests.long.failures.callers import answered, new_key, steady_joins
from tests.support.in_process import InProcessService
from tests.support.learning import ONE_FARE, await_a_fresh_plan, teach_a_cost
from tests.support.programs import free_port
from tests.support.servers.failover import proxied_group
from tests.support.servers.redis_servers import RedisServer, cluster
from tests.support.waiting import until


@pytest.fixture(scope="module")
def group(tmp_path_factory):
    with proxied_group(tmp_path_factory.mktemp("group")) as running:
        yield running


@pytest.fixture(scope="module")
def careful(group):
    with InProcessService(group.url, wait_for_replicas=1) as running:
        yield running


@pytest.fixture
def queue(group, careful):
    group.settle()
    queue = careful.queue(f"q{free_port()}")
    answered(partial(queue.put, offer_seconds=600))
    return queue


def test_calls_and_streams_recover_when_the_primary_is_killed_under_traffic(group, queue):
    primary = group.primary
    with ExitStack() as streams:
        with steady_joins(queue):
            states = streams.enter_context(queue.stream("/drivers/d0"))
            next(states)
            with primary.killed():
                until(lambda: group.primary is not primary, 60)
        assert answered(partial(queue.post, "/drivers/d0/leave", new_key())).status_code == 200
        # Any number of states come first, as the line's length changes around the failover.
        assert "left" in (state["status"] for state in states)


def test_a_deposed_primary_that_still_takes_writes_acknowledges_none(group, queue):
    deposed = group.primary
    with steady_joins(queue), group.news_withheld():
        group.force_failover()
        until(lambda: group.primary is not deposed and deposed.role == "slave", 60)


def test_what_a_plan_has_learned_outlasts_a_failover_and_the_service(group):
    def learned(queue):
        plan = answered(partial(queue.get, "/plan", product="xl")).json()
        return (
            plan["version"],
            plan["learned_cost_per_hour"],
            plan["reach"][0],
            plan["bin_results"][0]["later"],
        )

    group.settle()
    with InProcessService(group.url, wait_for_replicas=1) as first:
        queue = first.queue("learning")
        rules = ONE_FARE | {"overlap": True, "auto_margin": True, "learn_cost": True, "overlap_margin": 0}
        products = {"xl": {"destinations": ONE_FARE["destinations"]}}
        assert answered(partial(queue.put, **rules, products=products)).is_success
        teach_a_cost(queue, "xl")
        for _ in range(7):
            queue.join("a", "b", products=["xl"])
            trip = queue.request(product="xl")
            queue.answer(trip["offer"], "decline")
            queue.answer(queue.trip(trip["trip_id"])["offer"], "accept")
        await_a_fresh_plan(queue)
        until(lambda: learned(queue)[2] == 2)
        version, cost, *margins = learned(queue)

    primary = group.primary
    with primary.killed():
        until(lambda: group.primary is not primary, 60)
    group.settle()
    with InProcessService(group.url) as second:
        queue = second.queue("learning")
        until(lambda: learned(queue)[0] > version + 5)
        assert learned(queue)[1:] == pytest.approx((cost, *margins), rel=0.05)


def test_a_failover_in_a_cluster_loses_nothing(tmp_path):
    options = {"cluster_node_timeout": 1000, "cluster_replica_validity_factor": 0}
    with cluster(tmp_path, **options) as shards, ExitStack() as stack:
        heirs = {}
        for primary in shards.servers:
            heir = RedisServer(tmp_path, cluster_enabled="yes", cluster_port=free_port(), **options)
            heirs[primary] = stack.enter_context(heir)
            bus_port = primary.client.config_get("cluster-port")["cluster-port"]
            heir.ask("CLUSTER", "MEET", "127.0.0.1", primary.port, bus_port)
        for primary, heir in heirs.items():
            name = primary.ask("CLUSTER", "MYID")
            until(lambda: name in heir.ask("CLUSTER", "NODES"))  # noqa: B023
            heir.ask("CLUSTER", "REPLICATE", name)
        everyone = [*heirs, *heirs.values()]
        until(lambda: all(server.ask("CLUSTER", "NODES").count("slave") == 3 for server in everyone), 60)
        until(lambda: all(heir.ask("ROLE")[3] == "connected" for heir in heirs.values()), 60)

        service = stack.enter_context(InProcessService(shards.url, wait_for_replicas=1))
        queue = service.queue("cluster")
        answered(queue.put)
        [primary] = [server for server in heirs if server.client.keys("*{cluster}*")]
        with steady_joins(queue), primary.killed():
            until(lambda: heirs[primary].role == "master", 60)
        assert heirs[primary].role == "master"
