"""The Redis server itself: the embedded one, its health, and the ACL that the service needs."""
