"""Two replicas of the service on a Sentinel group, all on loopback."""

from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from tests.support.failover import ProxiedGroup, proxied_group
from tests.support.lossy_proxy import LossyProxy
from tests.support.service import Service
from tests.support.waiting import until


@dataclass
class Deployment:
    redis: ProxiedGroup
    replicas: list[Service]
    # One before each replica. Clients go through it only while it is losing replies.
    front_proxies: list[LossyProxy]
    urls: list[str]

    def settle(self):
        self.redis.settle()
        until(lambda: all(replica.is_ready() for replica in self.replicas), 60)


@contextmanager
def deployment(folder, **settings):
    with proxied_group(folder) as redis, ExitStack() as stack:
        settings = {"redis_url": redis.url, "wait_for_replicas": 1, **settings}
        replicas = [Service(folder, **settings) for _ in range(2)]
        for replica in replicas:
            stack.push(replica)
            replica.spawn()
        proxies = [stack.enter_context(LossyProxy(replica.port)) for replica in replicas]
        running = Deployment(redis, replicas, proxies, [replica.url for replica in replicas])
        running.settle()
        yield running
