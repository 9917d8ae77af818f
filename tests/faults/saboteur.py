"""The faults. Each breaks something, and returns once it has put that back."""

import itertools
import time
from random import Random

from tests.support.waiting import until

# Every topology has these, and some of its own.
FAULTS = (
    "lose_replies_of_redis",
    "lose_replies_to_clients",
    "kill_a_service_replica",
    "cut_off_a_service_replica",
    "restart_the_primary",
    "kill_the_primary",
    "freeze_the_primary",
    "cut_off_the_primary",
    "cut_off_the_primary_with_a_service_replica",
    "kill_a_redis_replica",
    "cut_off_a_redis_replica",
)
# It needs an old version.
UPGRADE = "roll_back_and_upgrade"
# These may lose acknowledged changes, unless the service waits for both replicas: see docs/operate/redis.md.
UNSAFE_FAULTS = ("force_a_failover", "kill_both_nodes_that_have_a_change")
# Longer than the service waits for Redis, and than Sentinel or the Cluster takes to call a node failed.
_CUT_SECONDS = 2


class Saboteur:
    def __init__(self, deployment, random, plan):
        self._deployment, self._random, self._plan = deployment, random, plan
        self._redis, self._network = deployment.redis, deployment.network
        self._old_versions = itertools.cycle(plan.old_versions)

    def strike(self, fault):
        """The longest time in which no replica acknowledged a change, and the longest for one replica."""
        http = self._deployment.http
        for stopwatch in (http.changes, *http.changes_at):
            stopwatch.restart()
        getattr(self, fault)()
        self._deployment.settle()
        return http.changes.longest_gap, max(stopwatch.longest_gap for stopwatch in http.changes_at)

    def lose_replies_of_redis(self):
        # Only calls have a key, so each loss is of a reply that a client waits for.
        self._lose_replies(self._redis.service_doors, b'"once"')

    def lose_replies_to_clients(self):
        http, doors = self._deployment.http, self._deployment.front_doors
        direct, http.ports = http.ports, [door.port for door in doors]
        self._lose_replies(doors, b"POST ")
        http.ports = direct

    def kill_a_service_replica(self):
        with self._deployment.services[self._a_service()].killed():
            self._deployment.await_changes()

    def cut_off_a_service_replica(self):
        with self._network.cut({self._a_service()}):
            time.sleep(_CUT_SECONDS)
            self._deployment.await_changes()

    def cut_a_service_replica_off_from_the_sentinels(self):
        with self._network.cut({self._a_service()}, {each.party for each in self._redis.sentinels}):
            time.sleep(2 * _CUT_SECONDS)
            self._deployment.await_changes()

    def roll_back_and_upgrade(self):
        """An old version serves the plain queue beside main, which alone is called for the other."""
        index, service = self._random.choice(list(enumerate(self._deployment.services.values())))
        http = self._deployment.http
        http.on_old_version = index
        for command in (next(self._old_versions), service.command):
            service.stop()
            service.command = list(command)
            service.start()
            self._deployment.await_changes(http.changes_at[index], 100)
        http.on_old_version = None

    def restart_the_primary(self):
        """It is back before anyone calls it failed."""
        with self._redis.primary.killed():
            time.sleep(self._random.uniform(0, 0.3))

    def kill_the_primary(self):
        self._fail_over(lambda primary: primary.killed())

    def freeze_the_primary(self):
        """It wakes believing that it is the primary, with commands still to run."""
        self._fail_over(lambda primary: primary.frozen())

    def cut_off_the_primary(self):
        self._fail_over(lambda primary: self._network.cut({primary.party}))

    def cut_off_the_primary_with_a_service_replica(self):
        self._fail_over(lambda primary: self._network.cut({primary.party, self._a_service()}))

    def kill_a_redis_replica(self):
        with self._random.choice(self._redis.replicas).killed():
            self._go_on_without_a_node()

    def cut_off_a_redis_replica(self):
        with self._network.cut({self._random.choice(self._redis.replicas).party}):
            time.sleep(_CUT_SECONDS)
            self._go_on_without_a_node()

    def kill_a_sentinel(self):
        sentinel = self._random.choice(self._redis.sentinels)
        with sentinel.killed():
            self._deployment.await_changes(count=200)
        self._redis.shorten_timers(sentinel)

    def hand_over_to_a_replica(self):
        self._redis.hand_over()

    def move_the_slot(self):
        self._redis.move_slot(self._random)

    def force_a_failover(self):
        self._redis.force_failover()

    def kill_both_nodes_that_have_a_change(self):
        """One replica falls behind, and is then the only node left to promote."""
        primary, (behind, ahead) = self._redis.primary, self._redis.replicas
        with self._network.cut({primary.party}, {behind.party}):
            self._go_on_without_a_node()
            with ahead.killed(), primary.killed():
                self._redis.await_failover([behind])

    def _fail_over(self, failure_of):
        primary, replicas = self._redis.primary, self._redis.replicas
        with failure_of(primary):
            self._redis.await_failover(replicas)
            self._go_on_without_a_node()

    def _go_on_without_a_node(self):
        """Changes must be taken while it is still away, unless the service waits for both replicas."""
        if self._plan.wait_for_replicas < 2:
            self._deployment.await_changes(count=100)
        else:
            time.sleep(1)

    def _a_service(self):
        return self._random.choice(list(self._deployment.services))

    def _lose_replies(self, doors, marker):
        # The network draws at moments of its own, which must not shift the faults' sequence.
        chance = Random(self._random.random())
        enough = sum(door.lost for door in doors) + 60
        for door in doors:
            door.loses = lambda request: marker in request and chance.random() < 0.3
        until(lambda: sum(door.lost for door in doors) >= enough, 60)
        for door in doors:
            door.loses = None
