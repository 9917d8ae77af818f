"""The faults. Each breaks something, and returns once it has put that back."""

import time
from collections import Counter
from contextlib import suppress
from random import Random

import redis

from tests.support.waiting import until

FAULTS = (
    "lose_replies_of_redis",
    "lose_replies_to_clients",
    "kill_a_service_replica",
    "restart_the_primary",
    "force_a_failover",
    "kill_the_primary_until_failover",
    "freeze_the_primary_until_failover",
    "restart_the_redis_replica",
    "restart_both_redis_servers",
)


class Saboteur:
    def __init__(self, deployment, queue_name, random):
        self.done = Counter()
        # Events that a primary logged after it was deposed. It shows that the dangerous case came up.
        self.discarded_events = 0
        self._deployment = deployment
        self._redis = deployment.redis
        self._random = random
        [self._log_key] = self._redis.primary.client.keys(f"*:{queue_name}:*:log")

    def strike(self, fault):
        getattr(self, fault)()
        self._deployment.settle()
        self.done[fault] += 1

    def lose_replies_of_redis(self):
        # Only calls have a key, so each loss is of a reply that a client waits for.
        self._lose_replies(self._redis.proxies.values(), b'"once"')

    def lose_replies_to_clients(self):
        urls, proxies = self._deployment.urls, self._deployment.front_proxies
        direct = list(urls)
        urls[:] = [f"http://127.0.0.1:{proxy.port}" for proxy in proxies]
        self._lose_replies(proxies, b"POST ")
        urls[:] = direct

    def kill_a_service_replica(self):
        replica = self._random.choice(self._deployment.replicas)
        replica.kill()
        replica.start()

    def restart_the_primary(self):
        with self._redis.primary.killed():
            self._pause()

    def restart_the_redis_replica(self):
        with self._redis.replica.killed():
            self._pause()

    def restart_both_redis_servers(self):
        primary, replica = self._redis.primary, self._redis.replica
        with replica.killed(), primary.killed():
            self._pause()

    def kill_the_primary_until_failover(self):
        primary = self._redis.primary
        with primary.killed():
            until(lambda: self._redis.primary is not primary, 60)

    def freeze_the_primary_until_failover(self):
        """It wakes believing that it is the primary, with commands still to run."""
        primary = self._redis.primary
        with primary.frozen():
            until(lambda: self._redis.primary is not primary, 60)

    def force_a_failover(self):
        """The service hears of it late, and goes on writing to the deposed primary."""
        deposed, last_entries = self._redis.primary, []
        with self._redis.news_withheld():
            self._redis.force_failover()
            time.sleep(0.5)
            with suppress(redis.ConnectionError):
                last_entries = deposed.client.xrevrange(self._log_key, count=2000)
        self._redis.settle()
        if last_entries:
            kept = dict(self._redis.primary.client.xrange(self._log_key, last_entries[-1][0], count=4000))
            self.discarded_events += sum(kept.get(entry_id) != facts for entry_id, facts in last_entries)

    def _lose_replies(self, proxies, marker):
        # The proxies' threads draw at moments of their own, which must not shift the faults' sequence.
        chance = Random(self._random.random())
        enough = sum(proxy.lost for proxy in proxies) + 60
        for proxy in proxies:
            proxy.loses = lambda request: marker in request and chance.random() < 0.3
        until(lambda: sum(proxy.lost for proxy in proxies) >= enough, 60)
        for proxy in proxies:
            proxy.mend()

    def _pause(self):
        time.sleep(self._random.uniform(0, 0.7))
