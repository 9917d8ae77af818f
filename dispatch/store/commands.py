"""One typed function for each change that a driver, a rider or an operator can make."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import blake2b
from typing import Any, Literal, cast

import orjson

from rfifo.dispatch.mechanism.economy import round_money
from rfifo.dispatch.store.rules import STANDARD, Tariff, TripPricer
from rfifo.dispatch.store.runner import Once as Once
from rfifo.dispatch.store.runner import Runner
from rfifo.dispatch.store.scripting.scripts import DRAW_DIGITS
from rfifo.dispatch.store.stored.formats import ACTION_FORMATS
from rfifo.dispatch.store.views import (
    Driver,
    RemovedDriver,
    Trip,
    driver_view,
    drivers_view,
    moment,
    trip_view,
)

# None leaves a standing floor as it is, and False clears it.
Floor = float | Literal[False] | None
RandomBytes = Callable[[int], bytes]
Metadata = Mapping[str, Any]
Report = dict[str, Any]
# This many hold Redis for a millisecond or two.
DRIVERS_IN_A_SCRIPT = 125
# The script refuses the trip, unless it is a repeat from when the product was on sale.
_NO_TARIFF = Tariff(lambda *_: None, 0)


@dataclass(frozen=True, slots=True)
class Commands:
    """`actor` limits a command to what is that driver's or rider's own. `by` is for the log: the platform or
    operator who acts for them.

    Commands that rest on this process's copy of the rules send its `revision`, and are refused if stale.
    """

    runner: Runner
    revision: str
    patience: int
    price: TripPricer
    random_bytes: RandomBytes = os.urandom
    # Beside the standard one, whose tariff is `price` and `patience`.
    products: Mapping[str, Tariff] = field(default_factory=dict)

    async def join(
        self,
        driver_id: str,
        *,
        present: bool | None = True,
        floor: Floor = None,
        auto_floor: bool | None = None,
        once: Once | None = None,
        in_margin: bool = False,
        products: Sequence[str] | None = None,
        metadata: Metadata | None = None,
        by: str | None = None,
    ) -> tuple[Driver, bool]:
        """Returns the driver, and whether the place is new.

        `in_margin` is a position just outside the lot, which serves only a driver who is in line already.
        """
        arguments = self._report(driver_id, present, floor, auto_floor, by)
        arguments["in_margin"], arguments["metadata"] = in_margin or None, as_text(metadata)
        arguments["products"] = list(dict.fromkeys(products)) if products else None
        created, now, result = await self.runner.run("join", arguments, once, confirm=True)
        return driver_view(now, *result), created

    async def heartbeat(
        self,
        driver_id: str,
        *,
        present: bool | None = True,
        floor: Floor = None,
        auto_floor: bool | None = None,
        by: str | None = None,
        once: Once | None = None,
        vague: bool = False,
    ) -> Driver:
        """`vague` says that `present` is None because the position was too vague to tell."""
        arguments = self._report(driver_id, present, floor, auto_floor, by)
        arguments["vague"] = vague or None
        return await self._driver("heartbeat", arguments, once)

    async def heartbeats(
        self, reports: Sequence[Report], *, start: int = 0, by: str | None = None, once: Once | None = None
    ) -> list[Driver | None]:
        """Takes some reports from `start` on: at least one, if any is left. None is an unknown driver.

        Each script keeps its own reply under `once`, so a repeat is cut up as the first try was.
        """
        if once and start:
            once = once._replace(key=f"{once.key}+{start}")
        arguments = {
            "reports": reports[start : start + DRIVERS_IN_A_SCRIPT],
            "revision": self.revision,
            "by": by,
        }
        _, now, result = await self.runner.run("heartbeats", arguments, once, confirm=True)
        return drivers_view(now, *result)

    async def rejoin(self, driver_id: str, *, by: str | None = None, once: Once | None = None) -> Driver:
        return await self._driver("rejoin", {"driver_id": driver_id, "by": by}, once)

    async def start_break(self, driver_id: str, *, by: str | None = None, once: Once | None = None) -> Driver:
        return await self._driver("start_break", {"driver_id": driver_id, "by": by}, once)

    async def end_break(self, driver_id: str, *, by: str | None = None, once: Once | None = None) -> Driver:
        return await self._driver("end_break", {"driver_id": driver_id, "by": by}, once)

    async def leave(self, driver_id: str, *, by: str | None = None, once: Once | None = None) -> Driver:
        return await self._driver("leave", {"driver_id": driver_id, "by": by}, once)

    async def remove(
        self,
        driver_id: str,
        reason: str,
        *,
        by: str | None = None,
        ban_seconds: float = 0,
        once: Once | None = None,
    ) -> RemovedDriver:
        """A ban replaces the one in force, so that it can be shortened. With none, that one stands."""
        ban_ms = math.ceil(ban_seconds * 1000) or None
        arguments = {"driver_id": driver_id, "reason": reason, "by": by, "ban_ms": ban_ms}
        arguments["format"] = ACTION_FORMATS["ban" if ban_ms else "remove"]
        _, now, (record, *rest) = await self.runner.run("leave", arguments, once, confirm=True)
        driver = cast(RemovedDriver, driver_view(now, record, *rest))
        if ban_ms and "replaced_ban_until" in record:
            driver["replaced_ban_until"] = moment(record["replaced_ban_until"])
        return driver

    async def restore(
        self, driver_id: str, reason: str, *, by: str | None = None, once: Once | None = None
    ) -> Driver:
        arguments = {"driver_id": driver_id, "reason": reason, "by": by, "format": ACTION_FORMATS["restore"]}
        return await self._driver("restore", arguments, once)

    async def accept(
        self, offer_id: str, *, actor: str | None = None, by: str | None = None, once: Once | None = None
    ) -> Driver:
        """The driver is matched, or still has the offer, with `accepted` true, while the yes is held."""
        return await self._driver("accept", {"offer_id": offer_id, "actor": actor, "by": by}, once)

    async def decline(
        self, offer_id: str, *, actor: str | None = None, by: str | None = None, once: Once | None = None
    ) -> Driver:
        return await self._driver("decline", {"offer_id": offer_id, "actor": actor, "by": by}, once)

    async def request(
        self,
        destination: str,
        *,
        trip_id: str | None = None,
        rider_id: str | None = None,
        earnings: float | None = None,
        duration_minutes: float | None = None,
        once: Once | None = None,
        product: str = STANDARD,
        metadata: Metadata | None = None,
        exclude_drivers: Sequence[str] = (),
        rider_cap: int = 0,
        continuation_value: float | None = None,
        pickup_zone: str | None = None,
        by: str | None = None,
    ) -> tuple[Trip, bool]:
        """Returns the trip, and whether it is new. `rider_cap` limits the rider's trips under way."""
        price, patience = self.price, self.patience
        extras: dict[str, Any] = {}
        if product != STANDARD:
            extras["product"] = product
            price, patience = self.products.get(product, _NO_TARIFF)
        if metadata is not None:
            extras["metadata"] = as_text(metadata)
        if exclude_drivers:
            extras["exclude_drivers"] = sorted(set(exclude_drivers))
        if pickup_zone:
            extras["pickup_zone"] = pickup_zone
        # It is kept only as a part of the net earnings, so it needs no new format.
        onward = () if continuation_value is None else (continuation_value,)
        # With no extras it is what format 1 hashes, so a repeat is known across an upgrade.
        content = orjson.dumps((destination, rider_id, earnings, duration_minutes, *extras.items(), *onward))
        chance = self.random_bytes(24 + patience * DRAW_DIGITS // 2).hex()
        trip: dict[str, Any] = {
            "trip_id": trip_id or chance[:32],
            "nonce": chance[32:48],  # its offers' ids start with this
            "draws": chance[48:],  # one for each offer that the rider will wait for
            "destination": destination,
            "content": blake2b(content, digest_size=8).hexdigest(),
            **extras,
        }
        if rider_id:
            trip["rider_id"] = rider_id
        level, rounded_up = None, 0.0
        if priced := price(destination, earnings, duration_minutes, *onward):
            trip["earnings"], trip["duration_minutes"], trip["net_earnings"], level, rounded_up = priced
        arguments = {
            "trip": trip,
            "level": level,
            "rounded_up": rounded_up or None,
            "cap": (rider_id and rider_cap) or None,
            "revision": self.revision,
            "by": by,
        }
        created, now, result = await self.runner.run("request", arguments, once, confirm=True)
        return trip_view(now, *result), created

    async def cancel(
        self,
        trip_id: str,
        *,
        actor: str | None = None,
        reason: str | None = None,
        by: str | None = None,
        once: Once | None = None,
    ) -> Trip:
        arguments = {"trip_id": trip_id, "actor": actor, "reason": reason, "by": by}
        return await self._trip("cancel", arguments, once)

    async def start(
        self, trip_id: str, *, actor: str | None = None, by: str | None = None, once: Once | None = None
    ) -> Trip:
        return await self._trip("start", {"trip_id": trip_id, "actor": actor, "by": by}, once)

    async def complete(
        self,
        trip_id: str,
        *,
        actor: str | None = None,
        own_token: bool = False,
        earnings: float | None = None,
        by: str | None = None,
        once: Once | None = None,
    ) -> Trip:
        """A driver's `own_token` can complete only a trip that has started."""
        final = None if earnings is None else round_money(earnings)
        arguments = {"trip_id": trip_id, "actor": actor, "own_token": own_token, "earnings": final, "by": by}
        return await self._trip("complete", arguments, once)

    async def release(
        self,
        trip_id: str,
        *,
        actor: str | None = None,
        own_token: bool = False,
        by: str | None = None,
        once: Once | None = None,
    ) -> Trip:
        """A driver's `own_token` can release only soon after the match, and before they join again."""
        arguments = {"trip_id": trip_id, "actor": actor, "own_token": own_token, "by": by}
        return await self._trip("release", arguments, once)

    async def set_paused(
        self,
        paused: bool,
        *,
        by: str | None = None,
        reason: str | None = None,
        close: bool | None = None,
        freeze: bool | None = None,
        once: Once | None = None,
    ) -> dict[str, Any] | None:
        """A pause of a paused queue keeps whatever is None here, and returns the earlier one's note."""
        switches = {"close": close, "freeze": freeze}
        format_ = max(
            ACTION_FORMATS[action] for action, is_on in {"pause": True, **switches}.items() if is_on
        )
        arguments = {"paused": paused, "by": by, "reason": reason, **switches, "format": format_}
        earlier: dict[str, Any] | None = (await self.runner.run("pause", arguments, once, confirm=True))[2]
        return earlier

    async def is_repeat(self, once: Once) -> bool:
        """Whether a reply is kept under this key."""
        return bool(await self.runner.client.command("EXISTS", self.runner.keys.once(once.key)))

    async def keep_document(self, once: Once, json: str) -> Any:
        """Returns the first document that was kept for the change with this key."""
        arguments = {"document": json}
        return (await self.runner.run("keep_document", arguments, once, confirm=True, attached=["document"]))[
            2
        ]

    def _report(
        self, driver_id: str, present: bool | None, floor: Floor, auto_floor: bool | None, by: str | None
    ) -> dict[str, Any]:
        return report(driver_id, present, floor, auto_floor) | {"revision": self.revision, "by": by}

    async def _driver(self, script: str, arguments: dict[str, Any], once: Once | None) -> Driver:
        _, now, result = await self.runner.run(script, arguments, once, confirm=True)
        return driver_view(now, *result)

    async def _trip(self, script: str, arguments: dict[str, Any], once: Once | None) -> Trip:
        _, now, result = await self.runner.run(script, arguments, once, confirm=True)
        return trip_view(now, *result)


def report(
    driver_id: str, present: bool | None, floor: Floor, auto_floor: bool | None, vague: bool = False
) -> Report:
    """One heartbeat. Lua takes a JSON null for a value, so None is left out."""
    given: Report = {"driver_id": driver_id}
    if present is not None:
        given["present"] = present
    elif vague:
        given["vague"] = True
    if floor is not None:
        given["floor"] = floor and round_money(floor)
    if auto_floor is not None:
        given["auto_floor"] = auto_floor
    return given


def as_text(metadata: Metadata | None) -> str | None:
    """Scripts carry it as a string: their JSON library would round its numbers, and turn [] into {}."""
    return None if metadata is None else orjson.dumps(metadata, option=orjson.OPT_SORT_KEYS).decode()
