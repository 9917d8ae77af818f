"""Riders, who ask for trips and may tire of waiting."""

from rfifo.config.fields import MAX_EARNINGS
from rfifo.dispatch.store.rules import STANDARD
from rfifo.simulation.scenario import Scenario
from rfifo.simulation.world.arrivals import trip_arrivals
from rfifo.simulation.world.stage import Stage
from rfifo.simulation.world.wire import Fields
from rfifo.traffic.trips import Trip


class Riders:
    def __init__(self, scenario: Scenario, stage: Stage) -> None:
        self._stage = stage
        self._trips = enumerate(trip_arrivals(scenario), 1)
        self._mean_patience = scenario.rider_patience_seconds
        self._patience_rng = scenario.rng("patience")
        # Trips whose rider is still to leave.
        self._waiting: set[str] = set()
        self._expect_trip()

    def trip_ended(self, fields: Fields, _at: int) -> None:
        self._waiting.discard(fields["trip_id"])
        self._stage.product_by_trip.pop(fields["trip_id"], None)

    def trip_cancelled(self, fields: Fields, at: int) -> None:
        self.trip_ended(fields, at)
        self._stage.ledger.cancelled()

    def _expect_trip(self) -> None:
        number, trip = next(self._trips)
        self._stage.timeline.schedule(round(trip.at_seconds * 1000), self._request, (str(number), trip))

    async def _request(self, numbered: tuple[str, Trip]) -> None:
        (trip_id, trip), stage = numbered, self._stage
        self._expect_trip()
        stage.ledger.requested(trip.product, stage.timeline.now)
        earnings = trip.earnings
        if stage.surge:
            earnings = min(earnings * stage.surge.factor_at(stage.timeline.now), MAX_EARNINGS)
        if trip.product != STANDARD:
            stage.product_by_trip[trip_id] = trip.product
        if self._mean_patience:
            self._waiting.add(trip_id)
            patience_ms = round(self._patience_rng.expovariate(1 / self._mean_patience) * 1000)
            stage.timeline.schedule(stage.timeline.now + patience_ms, self._leave, trip_id)
        await stage.wire.post(
            stage.queue.commands.request(
                trip.destination,
                trip_id=trip_id,
                earnings=earnings,
                duration_minutes=trip.duration_minutes,
                product=trip.product,
            )
        )

    async def _leave(self, trip_id: str) -> None:
        if trip_id in self._waiting:
            # A rider who has a driver stays, and the match may be among the events still unread.
            self._stage.timeline.catch_up()
        if trip_id in self._waiting:
            self._waiting.remove(trip_id)
            await self._stage.wire.post(self._stage.queue.commands.cancel(trip_id))
