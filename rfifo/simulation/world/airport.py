"""Runs a real queue's planner and sweeps, and tells its drivers and riders what the queue did."""

from collections.abc import Callable, Mapping

from rfifo.config.live.learned import stored_states
from rfifo.config.live.queue import LiveQueue
from rfifo.simulation.drivers.fleet import Fleet
from rfifo.simulation.drivers.strategy import Strategy
from rfifo.simulation.results.ledger import Ledger
from rfifo.simulation.scenario import Scenario
from rfifo.simulation.surge import Surge
from rfifo.simulation.timeline import MINUTE_MS, Timeline
from rfifo.simulation.world.line import Line
from rfifo.simulation.world.riders import Riders
from rfifo.simulation.world.stage import Stage, Watcher
from rfifo.simulation.world.wire import Fields, Wire


class Airport:
    def __init__(
        self,
        scenario: Scenario,
        queue: LiveQueue,
        wire: Wire,
        timeline: Timeline,
        strategies: Mapping[str, Strategy],
        fleet: Fleet,
        surge: Surge | None,
    ) -> None:
        self._scenario = scenario
        self._stage = Stage(queue, wire, timeline, Ledger(scenario.true_config, 0), surge)
        self._strategies = strategies
        self._watcher: Watcher | None = None
        self._replan_ms = self._replan_at = round(queue.config.replan_seconds * 1000)
        self._riders = Riders(scenario, self._stage)
        self._line = Line(scenario, self._stage, strategies, fleet)
        self._followers: dict[bytes, Callable[[Fields, int], None]] = {
            b"driver_joined": self._line.joined,
            b"driver_rejoined": self._line.sent_to_tail,
            b"offer_declined": self._line.refused,
            b"offer_expired": self._line.refused,
            b"offer_withdrawn": self._line.withdrawn,
            b"offer_accepted": self._matched,
            b"trip_unfulfilled": self._riders.trip_ended,
            b"trip_cancelled": self._riders.trip_cancelled,
        }
        timeline.schedule(MINUTE_MS, self._each_minute, None)

    async def run(self, minutes: float, watcher: Watcher | None = None) -> Ledger:
        """Goes on from where the last call stopped. Returns the record of this stretch alone."""
        scenario, stage, timeline = self._scenario, self._stage, self._stage.timeline
        self._watcher = watcher
        stage.ledger = Ledger(scenario.true_config, timeline.now, stage.ledger.length, scenario.hour_at)
        end = timeline.now + max(1, round(minutes * MINUTE_MS))
        while timeline.now < end:
            await timeline.advance(min(end, self._replan_at), self._send_batch, self._read_batch)
            if timeline.now == self._replan_at:
                await self._replan()
        stage.ledger.line_changed(0, end)
        return stage.ledger

    async def _replan(self) -> None:
        queue = self._stage.queue
        self._replan_at += self._replan_ms
        await queue.replan()
        configs = queue.config.by_product
        followers = [
            kind for kind, each in self._strategies.items() if each.follows_estimates and configs[kind].live
        ]
        # Estimates are in net earnings at the configured cost, so they are no guide to drivers of another.
        if followers and not self._scenario.cost_is_wrong and (stored := await queue.maintenance.stored()):
            states = stored_states(stored)
            for kind in followers:
                config, estimates = configs[kind], states[kind].estimates
                if economy := config.economy(estimates.demand(config), estimates.driver_rate(config)):
                    self._strategies[kind].expect(economy)
        if self._watcher:
            await self._watcher.planned(queue, self._stage.timeline.now)

    async def _each_minute(self, _: None) -> None:
        stage = self._stage
        stage.timeline.schedule(stage.timeline.now + MINUTE_MS, self._each_minute, None)
        # For trips that wait for a driver. No script offers one that is overdue.
        await stage.wire.post(stage.queue.maintenance.sweep())
        for strategy in self._strategies.values():
            strategy.minute_passed(stage.timeline.now)
        await self._line.look_around()
        stage.ledger.minute_began(stage.timeline.now)

    def _send_batch(self) -> None:
        self._stage.wire.send_batch(self._stage.queue.keys)

    def _read_batch(self) -> None:
        events = self._stage.wire.read_batch()
        for index, (kind, at, fields) in enumerate(events):
            if kind == b"offer_made":
                # A floor declines in the same script, so that event is the very next.
                following = events[index + 1].fields if index + 1 < len(events) else {}
                self._line.offered(fields, at, shown=following.get("reason") != "floor")
            elif follow := self._followers.get(kind):
                follow(fields, at)

    def _matched(self, fields: Fields, at: int) -> None:
        self._line.matched(fields, at)
        self._riders.trip_ended(fields, at)
        if self._stage.surge:
            self._stage.surge.matched(at)
        if self._watcher:
            self._watcher.matched(fields["driver_id"], at)
