"""Everything that only reads a queue."""

from collections.abc import Sequence
from dataclasses import dataclass

from rfifo import moved
from rfifo.dispatch.store.keys import QueueKeys
from rfifo.dispatch.store.log.id_search import FoundIds, Kind, find_ids
from rfifo.dispatch.store.log.search import Search
from rfifo.dispatch.store.rules import STANDARD
from rfifo.dispatch.store.runner import Runner
from rfifo.dispatch.store.snapshot import Sample, Snapshot, counts
from rfifo.dispatch.store.trip_list import TripList
from rfifo.dispatch.store.views import Driver, Event, Trip, driver_view, drivers_view, trip_view
from rfifo.dispatch.store.views.quote import Quote, quote_view

__getattr__ = moved.getattr_for(__name__)


@dataclass(frozen=True, slots=True)
class Queries:
    runner: Runner
    revision: str

    @property
    def keys(self) -> QueueKeys:
        return self.runner.keys

    async def driver(self, driver_id: str) -> Driver:
        _, now, result = await self.runner.run("get_driver", {"driver_id": driver_id})
        return driver_view(now, *result)

    async def preview_restore(self, driver_id: str) -> tuple[int | None, bool]:
        """The place that a restore would give, and whether it would change anything."""
        _, _, result = await self.runner.run("preview_restore", {"driver_id": driver_id})
        return result.get("position"), result["changes"]

    async def drivers_by_id(self, driver_ids: Sequence[str]) -> list[Driver | None]:
        """Takes up to DRIVERS_IN_A_SCRIPT. None is an unknown driver."""
        _, now, result = await self.runner.run("get_drivers", {"driver_ids": driver_ids})
        return drivers_view(now, *result)

    async def quote(self, product: str = STANDARD, driver_id: str | None = None) -> Quote:
        """What a join would bring: this driver's, or else a newcomer's."""
        arguments = {"product": product, "driver_id": driver_id}
        _, _, (terms, place, length, layout, plans) = await self.runner.run("quote", arguments)
        plan = plans if product == STANDARD else plans[product]
        return quote_view(product, terms, place, length, layout, plan)

    async def line_mark(self) -> object:
        """While it stays the same, so do all places and their estimates: there was no event and no plan."""
        return await self.runner.client.command("HMGET", self.keys.queue, "seq", "plan_version")

    async def trip(self, trip_id: str, *, actor: str | None = None, driver: str | None = None) -> Trip:
        """`actor` limits it to that rider's trips, and `driver` to those matched to that driver."""
        _, now, result = await self.runner.run(
            "get_trip", {"trip_id": trip_id, "actor": actor, "driver": driver}
        )
        return trip_view(now, *result)

    async def drivers(
        self, limit: int, cursor: str | None = None, *, product: str | None = None
    ) -> tuple[list[Driver], str | None]:
        """A page of the line, or of one product's part of it, and the cursor of the next."""
        drivers: dict[str, Driver] = {}
        while True:
            arguments = {"after": cursor or "0", "limit": limit - len(drivers), "product": product}
            _, now, (page, first, length, layout) = await self.runner.run("list_drivers", arguments)
            for place, (driver, offer, *own_places) in enumerate(page, first):
                # A driver who went to the tail between two scripts is listed there.
                drivers.pop(driver["driver_id"], None)
                view = driver_view(now, driver, offer, *(own_places or (place, length, layout)))
                drivers[driver["driver_id"]] = view
            cursor = str(page[-1][0]["ticket"]) if first + len(page) <= length else None
            if cursor is None or len(drivers) == limit:
                return list(drivers.values()), cursor

    async def trips(
        self, limit: int, cursor: str | None = None, *, status: str | None = None, since: int | None = None
    ) -> tuple[list[Trip], str | None]:
        """A page of the trips that are remembered, and the cursor of the next."""
        return await TripList(self.runner, status, since).page(limit, cursor)

    async def events(
        self,
        limit: int,
        cursor: str | None = None,
        *,
        driver_id: str | None = None,
        trip_id: str | None = None,
        newest_first: bool = False,
        rider_id: str | None = None,
        types: Sequence[str] | None = None,
        since: int | None = None,
        until: int | None = None,
        abridged: bool = False,
    ) -> tuple[list[Event], str | None]:
        """A page of the log, and the cursor of the next. Times are in milliseconds."""
        search = Search(limit, cursor, newest_first, driver_id, trip_id, types, since, until, abridged)
        return await (search.of_rider(self.runner, rider_id) if rider_id else search.run(self.runner))

    async def find_ids(self, text: str, kinds: Sequence[Kind], limit: int) -> FoundIds:
        return await find_ids(self.runner, text, kinds, limit)

    async def sample(self, since: int) -> Sample | None:
        """The first from that time on, or else the latest. None if none was ever taken."""
        _, _, found = await self.runner.run("find_sample", {"since": since})
        if found is None:
            return None
        at, names, values = found
        # A sample lacks the counters that began after it.
        return Sample(at, dict(zip(names, values, strict=False)))

    async def snapshot(self) -> Snapshot:
        _, now, (figures, plan, product_plans) = await self.runner.run(
            "snapshot", {"revision": self.revision}
        )
        return Snapshot(
            now=now,
            plan=plan,
            product_plans=product_plans,
            **figures | {"counters": counts(figures["counters"])},
        )
