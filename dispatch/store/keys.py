"""Every key and channel. Those of one airport share a hash tag, so a script finds them on one shard."""

from dataclasses import dataclass
from functools import cached_property

# The newest format of stored data that this version reads. Each only adds to the one before, and a queue is
# marked with it only once it uses an addition. Until then, an older replica can serve it too.
FORMAT = 3
FIRST_FORMAT = 1
FORMAT_KEY = "rfifo:format"
# Queue name to "airport:incarnation".
REGISTRY_KEY = "rfifo:queues"
# The workers that share the queues out, by when each last said that it is there. The tag puts it on the
# registry's shard, so that a worker which can't learn of the queues is not given any.
ROSTER_KEY = f"rfifo:{{{REGISTRY_KEY}}}:workers"
# When a webhook was first set. Events from then on are delivered. Its receiver's hold adds ":hold:DIGEST".
WEBHOOK_KEY = "rfifo:webhook"
# The archives that are on.
ARCHIVES_KEY = f"rfifo:{{{REGISTRY_KEY}}}:archives"
# The deleted queues whose logs are kept for them, as "name:airport:incarnation".
DELETED_KEY = f"rfifo:{{{REGISTRY_KEY}}}:deleted"

# Each follows the queue's own key, under the name that scripts know it by. A caller's id always comes last.
# A product's part of the line, the free drivers or the waiting trips adds ":PRODUCT".
SUFFIXES = {
    "line": ":line",  # drivers by ticket
    "free": ":free",  # those of them who can take an offer
    "heard": ":heard",  # drivers by their last sign of presence
    "away": ":away",  # drivers by the start of their grace
    "returning": ":returning",  # those of them who are driving back, by when that began
    "imported": ":imported",  # drivers by the joined_at of their last import
    "breaks": ":breaks",  # those of them who are on a break, by its end
    "waiting": ":waiting",  # trips with nobody eligible, oldest first
    "deadlines": ":deadlines",  # searching trips by their next deadline
    "expiring": ":expiring",  # the keys that were set to expire, within retention_seconds
    "lasting": ":lasting",  # those that expire later, by when
    "log": ":log",
    "outbox": ":outbox",  # the webhook's cursor in the log and each archive's, with their leases
    "counters": ":counters",
    "samples": ":samples",  # earlier readings of the counters, by time
    "seen": ":seen",  # arrivals, and requests by level, that no estimate holds yet
    "tally": ":tally",  # answers and trips' ends that no plan has taken in yet
    "wake": ":wake",  # the channel that wakes the sweepers
    "filling": ":filling",  # the channel that wakes the archives
    "driver_prefix": ":d:",
    "trip_prefix": ":t:",
    "offer_prefix": ":o:",
    "rider_prefix": ":r:",
    "rider_trips_prefix": ":rt:",  # the trips that may count toward a rider's cap
    "once_prefix": ":once:",
}
# Each follows the queue's key up to the end of its hash tag.
AIRPORT_SUFFIXES = {
    "standing": ":@standing",  # the airport's drivers, each with the queue they stand in
    "airport_queues": ":@queues",  # the names of the airport's queues, by their keys
}


def is_newer_format(stored: bytes | None) -> bool:
    return stored is not None and (not stored.isdigit() or int(stored) > FORMAT)


@dataclass(frozen=True)
class QueueKeys:
    """The incarnation keeps a new queue from seeing what a deleted one of the same name left to expire."""

    name: str
    airport: str
    incarnation: str

    @classmethod
    def from_registry(cls, name: str, entry: str) -> "QueueKeys":
        airport, incarnation = entry.split(":")
        return cls(name, airport, incarnation)

    @property
    def registry_entry(self) -> str:
        return f"{self.airport}:{self.incarnation}"

    @cached_property
    def queue(self) -> str:
        """The hash of rules and plan, and the channel that announces new rules, a pause or a resume."""
        return f"rfifo:{{{self.airport}}}:{self.name}:{self.incarnation}"

    @property
    def wake(self) -> str:
        return self.queue + SUFFIXES["wake"]

    @property
    def filling(self) -> str:
        return self.queue + SUFFIXES["filling"]

    @property
    def log(self) -> str:
        """The log, and the channel that announces an event to those who await one."""
        return self.queue + SUFFIXES["log"]

    def driver(self, driver_id: str) -> str:
        """The driver's record, and the channel that announces its changes."""
        return self.queue + SUFFIXES["driver_prefix"] + driver_id

    def once(self, key: str) -> str:
        """The reply that is kept under an idempotency key."""
        return self.queue + SUFFIXES["once_prefix"] + key

    def trip(self, trip_id: str) -> str:
        """The trip's record, and the channel that announces its changes."""
        return self.queue + SUFFIXES["trip_prefix"] + trip_id
