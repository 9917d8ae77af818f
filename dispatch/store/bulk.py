"""The changes to many places at once. Each goes in steps, and can be repeated if it is cut off."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import orjson

from rfifo.dispatch.store.commands import Metadata, Report, as_text
from rfifo.dispatch.store.log.losses import Claim, Forfeit, Losses
from rfifo.dispatch.store.refusals import Refused, StoreUnavailable
from rfifo.dispatch.store.runner import Once, Runner
from rfifo.dispatch.store.scripting.scripts import LOOK_BACK_MS
from rfifo.dispatch.store.stored.formats import ACTION_FORMATS
from rfifo.dispatch.store.views import Driver, drivers_view

# A script reaches its work limit before it has taken more.
_IN_A_SCRIPT = 50
# Each leaves only the drivers who moved while it ran.
_MAX_PASSES = 20

SkipReason = Literal[Forfeit, "banned", "in_another_queue", "unknown_place"]


class Settled(NamedTuple):
    claim: Claim
    outcome: Literal["restored", SkipReason]
    position: int | None


@dataclass(frozen=True, slots=True)
class Restoration:
    """Times are in milliseconds."""

    # From where the log was read, which is a day ago at the earliest.
    since: int
    # As in `Losses`.
    trimmed_at: int | None
    # In the line's old order.
    settled: list[Settled]


@dataclass(frozen=True, slots=True)
class Bulk:
    runner: Runner
    revision: str

    async def import_some(
        self,
        items: Sequence[Report],
        *,
        start: int = 0,
        by: str | None = None,
        once: Once | None = None,
    ) -> list[tuple[str, Driver | None]]:
        """Takes some items from `start` on: at least one, if any is left. import.lua lists the outcomes.

        Each script keeps its own reply under `once`, so a repeat is cut up as the first try was.
        """
        if once and start:
            once = once._replace(key=f"{once.key}+{start}")
        arguments = {
            "items": items[start : start + _IN_A_SCRIPT],
            "revision": self.revision,
            "by": by,
            "format": ACTION_FORMATS["import"],
        }
        _, now, (outcomes, drivers) = await self.runner.run("import", arguments, once, confirm=True)
        return list(zip(outcomes, drivers_view(now, *drivers), strict=True))

    async def restore_lost(
        self,
        since: int,
        reason: str,
        *,
        dry_run: bool = False,
        by: str | None = None,
        once: Once | None = None,
    ) -> Restoration:
        """Gives back the places that were lost through absence from that time on.

        It starts at the head, so nobody is moved ahead of a driver who stood before them, even for a moment.
        Refuses: future_since
        """
        script = "judge_claims" if dry_run else "restore_lost"
        arguments = {"reason": reason, "by": by, "format": ACTION_FORMATS["restore_lost"]}
        # This reads the clock, and binds the key to the request.
        _, now, _ = await self.runner.run(script, {**arguments, "claims": []}, once, confirm=not dry_run)
        if since > now:
            raise Refused("future_since")
        since, losses, settled = max(since, now - LOOK_BACK_MS), Losses(self.runner), dict[str, Settled]()
        await losses.read_since(since)
        for _ in range(_MAX_PASSES):
            claims = sorted((each for id_, each in losses.claims.items() if id_ not in settled), key=_place)
            found = await self._settle(script, claims, {**arguments, "read_seq": losses.read_seq})
            settled |= {each.claim.driver_id: each for each in found}
            if len(found) == len(claims):
                in_order = sorted(settled.values(), key=lambda each: _place(each.claim))
                return Restoration(since, losses.trimmed_at, in_order)
            await losses.read_on()
        raise StoreUnavailable("the line keeps changing")

    async def kept_document(self, once: Once) -> Any:
        """What `Commands.keep_document` kept for this very request, or None."""
        key = self.runner.keys.once(once.key)
        request, document = await self.runner.client.command("HMGET", key, "request", "document")
        return orjson.loads(document) if document and request.decode() == once.request else None

    async def _settle(self, script: str, claims: list[Claim], arguments: dict[str, Any]) -> list[Settled]:
        """Leaves out the drivers who have taken another place since the log was read."""
        results: list[Any] = []
        while rest := claims[len(results) : len(results) + _IN_A_SCRIPT]:
            step = {**arguments, "claims": [claim.for_script() for claim in rest]}
            results += (await self.runner.run(script, step, confirm=script == "restore_lost"))[2]
        pairs = zip(claims, results, strict=True)
        return [Settled(claim, *result) for claim, result in pairs if result[0] != "unread"]


def arrival(
    report: Report, joined_at: int, products: Sequence[str] | None = None, metadata: Metadata | None = None
) -> Report:
    """One item of an import."""
    item = {**report, "joined_at": joined_at}
    if products:
        item["products"] = list(dict.fromkeys(products))
    if metadata is not None:
        item["metadata"] = as_text(metadata)
    return item


def _place(claim: Claim) -> tuple[int, int]:
    return claim.ticket or 0, claim.lost_seq
