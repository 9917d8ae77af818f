"""What an operator can do about each reason for which Redis is unavailable."""

# By a phrase of the reason, in lower case. The first that fits is given.
_HINTS = {
    "misconf": "Redis can't write to its disk. Free some space there, or fix the folder's permissions.",
    "noreplicas": "Redis has fewer replicas than min-replicas-to-write. Bring a replica back.",
    "read only replica": "The address leads to a replica. Unless a failover is under way, name the primary.",
    "cluster support disabled": "This Redis is no Cluster. Take +cluster out of --redis-url.",
    "unknown command 'sentinel'": "These are not Sentinels. List the Sentinels' own ports in --redis-url.",
    "no group of that name": "End --redis-url with the name in the Sentinels' `sentinel monitor` line.",
    "mismatch": (
        "The certificate does not name the host that was dialled. Use its name in --redis-url, and have "
        "Sentinels and Cluster nodes announce hostnames."
    ),
    "certificate verify failed": "Give the certificate's authority in --redis-url, as ?ssl_ca_certs=FILE.",
    "password": "Check the user and password in --redis-url. Sentinels take ?sentinel_password=.",
    "authentication required": "Put the password in --redis-url. Sentinels take ?sentinel_password=.",
    "no permissions": "Give the Redis user the permission that the reason names.",
    "cluster is down": (
        "Bring the missing shard back. With cluster-require-full-coverage no, the others serve meanwhile."
    ),
    "too few sentinels": "This replica must reach most of the Sentinels in --redis-url.",
    "too few cluster nodes": "This replica must reach at least half of the Cluster's primaries.",
}
_OTHERWISE = (
    "Check that Redis runs and can be reached, and that --redis-url has rediss:// just if it has TLS."
)


def hint_for(reason: str) -> str:
    return next((hint for phrase, hint in _HINTS.items() if phrase in reason.lower()), _OTHERWISE)
