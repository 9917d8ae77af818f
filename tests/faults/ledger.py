"""What the clients were told."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field


@dataclass
class Ledger:
    """A change is written as the event that it must have left in the log: its type, and a telling field."""

    # Each driver and rider makes one call at a time, so their changes have an order.
    changes: dict[str, list[tuple]] = field(default_factory=lambda: defaultdict(list))
    # (offer, driver, trip), as the replies to changes showed them.
    offers: set[tuple] = field(default_factory=set)
    # Replies that no client should get.
    surprises: list[str] = field(default_factory=list)
    server_errors: list[str] = field(default_factory=list)
    # Calls by their end: acknowledged (a POST that succeeded), refused, or read.
    calls: Counter = field(default_factory=Counter)
    retries: int = 0

    def expect(self, caller, event_type, value=None):
        self.changes[caller].append((event_type, value))
