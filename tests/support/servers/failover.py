"""A Sentinel group that fails over quickly, and that a service reaches through proxies."""

from contextlib import ExitStack, contextmanager

import redis

from tests.support.servers.lossy_proxy import LossyProxy
from tests.support.servers.redis_servers import DURABLE, sentinel_group
from tests.support.waiting import until

# By default a Sentinel takes over 8 s to turn a deposed primary into a replica, and rests 30 s after a stall.
_QUICK_TIMERS = {"publish-period": 250, "info-period": 500, "ping-period": 250, "tilt-period": 1000}


class ProxiedGroup:
    """Only the service's traffic is proxied: its Sentinels' replies name a server's proxy, not the server."""

    def __init__(self, group, stack):
        self.servers = group.servers
        self.proxies = {server: stack.enter_context(LossyProxy(server.port)) for server in group.servers}
        self._group = group
        self._stale_primary = None
        doors = [stack.enter_context(LossyProxy(s.port, edit_reply=self._redirect)) for s in group.sentinels]
        self.url = f"redis+sentinel://{','.join(f'127.0.0.1:{door.port}' for door in doors)}/main"

    @property
    def primary(self):
        return self._group.primary

    @property
    def replica(self):
        primary = self.primary
        return next(server for server in self.servers if server is not primary)

    @contextmanager
    def news_withheld(self):
        """The service goes on hearing that the present primary is the primary."""
        self._stale_primary = self.primary
        try:
            yield
        finally:
            self._stale_primary = None

    def force_failover(self):
        """Returns once the replica is promoted. The old primary still takes writes then."""
        replica = self.replica
        until(self._starts_failover, 60)
        until(lambda: replica.role == "master", 60)

    def settle(self):
        until(self._is_settled, 90)

    def _starts_failover(self):
        try:
            return self._group.sentinels[0].ask("SENTINEL", "FAILOVER", "main")
        except redis.ResponseError:
            return False

    def _is_settled(self):
        try:
            # After a full resynchronisation, a replica's file is out of date until it has been rewritten.
            disks = [server.client.info("persistence") for server in self.servers]
            rewriting = any(
                disk["aof_rewrite_in_progress"] or disk["aof_rewrite_scheduled"] for disk in disks
            )
            return self._group.is_settled() and not rewriting
        except redis.RedisError:
            return False

    def _redirect(self, reply):
        for server in self.servers:
            if (port := b"\r\n%d\r\n" % server.port) in reply:
                return reply.replace(port, b"\r\n%d\r\n" % self.proxies[self._stale_primary or server].port)
        return reply


@contextmanager
def proxied_group(folder):
    with sentinel_group(folder, **DURABLE) as group, ExitStack() as stack:
        for sentinel in group.sentinels:
            sentinel.ask("SENTINEL", "DEBUG", *(word for timer in _QUICK_TIMERS.items() for word in timer))
        yield ProxiedGroup(group, stack)
