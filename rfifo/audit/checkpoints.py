"""Reads checkpoints. A large one is logged in parts, while the queue goes on changing."""

from contextlib import suppress

from rfifo.audit.checks.line import places
from rfifo.audit.checks.state import AuditState
from rfifo.audit.checks.table import MISFIT, check_and_apply
from rfifo.audit.model.queue import STANDARD, Event, QueueState


class Checkpoints:
    def __init__(self) -> None:
        self._gathering: _Gathering | None = None

    def take(self, event: Event) -> QueueState | None:
        """Is given every event. Returns the queue as logged, if this one ends a checkpoint."""
        if event["type"] == "checkpoint":
            return QueueState.from_checkpoint(event)
        if event["type"] == "checkpoint_part" and event["part"] == 1:
            self._gathering = _Gathering(event)
        elif gathering := self._gathering:
            # One that fails is given up.
            self._gathering = None
            if whole := gathering.take(event):
                return whole
            self._gathering = gathering
        return None


def check_against(audit: AuditState, checkpoint: QueueState) -> None:
    logged = checkpoint.comparable()
    for part, rebuilt in audit.queue.comparable().items():
        audit.expect(logged[part] == rebuilt, f"its record of the {part} differs from what the events give")
    # An older replica logs neither bans nor worths, so the audit may learn of them only here.
    audit.queue.bans = checkpoint.bans | audit.queue.bans
    for product, listed in checkpoint.parts.items():
        own = audit.queue.parts[product]
        own.worths = own.worths or listed.worths
        audit.expect(listed.worths in (None, own.worths), "its record of the plan differs from the last one")


class _Gathering:
    """Applies each event to as much of the queue as the parts have shown.

    An event about a driver or a trip that is still unknown can be skipped: a later part shows the result.
    """

    def __init__(self, first_part: Event) -> None:
        self._queue = QueueState.from_checkpoint({**first_part, "line": [], "away": [], "trips": []})
        # Its findings mean nothing.
        self._scratch = AuditState(self._queue)
        self._parts = 1

    def take(self, event: Event) -> QueueState | None:
        """Returns the whole queue, after the last part. Raises ValueError if a part is missing."""
        if event["type"] == "checkpoint_part":
            self._add(event)
            return self._whole() if event["last"] else None
        self._scratch.move_to(event)
        if event["type"] == "offer_accepted":
            # Its driver leaves the line, whether or not its trip is known.
            places.leave(self._scratch, event)
        with suppress(*MISFIT):
            check_and_apply(self._scratch, event)
        return None

    def _add(self, part: Event) -> None:
        self._parts += 1
        if part["part"] != self._parts:
            raise ValueError(f"part {self._parts} of the checkpoint is missing")
        line = part.get("line", [])
        serving = {product: set(drivers) for product, drivers in part.get("serving", {}).items()}
        for driver_id, ticket in line:
            products = [product for product, drivers in serving.items() if driver_id in drivers]
            self._queue.put(driver_id, ticket, products if serving else [STANDARD])
        self._queue.away.update(part.get("away", []))
        for trip in part.get("trips", []):
            self._queue.add_search(trip)

    def _whole(self) -> QueueState:
        queue = self._queue
        queue.holding, queue.unoffered = set(), set()
        for trip_id, search in queue.searches.items():
            search.at_once = 0
            queue.holding.update(search.had[offer.attempt - 1] for offer in search.offers.values())
            if not search.offers:
                queue.unoffered.add(trip_id)
        return queue
