"""The events of a queue as a whole."""

from typing import Any, Literal, NotRequired

from rfifo.service.events import fields


class QueueConfigured(fields.Logged):
    """The queue was made, its rules changed, or it moved to a newer format."""

    type: Literal["queue_configured"]
    rules: dict[str, Any]
    """The rules that dispatch follows, for an audit. Times are in milliseconds."""
    revision: NotRequired[int]
    """The revision's number. A move to a newer format has none, and older versions log none."""
    by: NotRequired[str]
    """The subject of the operator's token, or a queue file as `HOST:/PATH`."""
    config: NotRequired[dict[str, Any]]
    """The revision's rules, as PUT takes them. Only an operator's or viewer's pages have them."""
    inherited: NotRequired[bool]
    """True if nothing changed: an older version set these rules earlier, and they only now get a number."""


class QueuePaused(fields.Logged):
    """An operator stopped new offers, or changed a pause."""

    type: Literal["queue_paused"]
    by: NotRequired[fields.Operator]
    reason: NotRequired[fields.OperatorReason]
    close: NotRequired[fields.Close]
    freeze: NotRequired[fields.Freeze]
    already_paused: NotRequired[bool]
    """True if this changes a pause that was in force."""
    changed: NotRequired[list[Literal["close", "freeze"]]]
    """Which of the two it turned on or off in that pause."""
    replaced_reason: NotRequired[str]
    """The reason until now, if this one replaces it."""


class QueueResumed(fields.Logged):
    """An operator let offers go on."""

    type: Literal["queue_resumed"]
    by: NotRequired[fields.Operator]


class PlanChanged(fields.Logged):
    """A new plan sends offers elsewhere, or moves the automatic floors."""

    type: Literal["plan_changed"]
    version: int
    """The plan's version."""
    product: NotRequired[fields.ProductName]
    bins: fields.Bins
    thresholds: fields.Thresholds
    reach: NotRequired[fields.Reach]
    least: NotRequired[fields.Least]
    earnings_step: NotRequired[fields.EarningsStep]


class FaresShifted(fields.Logged):
    """Fares have moved, so the estimate of their mix starts again from the trips since."""

    type: Literal["fares_shifted"]
    product: NotRequired[fields.ProductName]
    direction: Literal["up", "down"]
    """Whether they rose or fell."""


class PlanReset(fields.Logged):
    """An operator had the queue forget its estimates, its learned cost and its margins."""

    type: Literal["plan_reset"]
    by: NotRequired[fields.Operator]


class OutageEnded(fields.Logged):
    """The queue can be reached again. The gap counts against no driver."""

    type: Literal["outage_ended"]
    seconds: float
    """How long the gap was."""


class BackupRestored(fields.Logged):
    """The queue went back to a backup, and is paused. What had happened since that backup is forgotten."""

    type: Literal["backup_restored"]
    last_seq: int
    """The backup's last event. The forgotten ones had the numbers after it, which are now used again."""
    seconds: float
    """How long ago the backup's last change was made."""
    trip_ids: NotRequired[list[str]]
    """The trips that were searching then. They may have been driven since, whatever later events say."""


class ClockSteppedBack(fields.Logged):
    """Redis' clock went back. Every deadline kept the time that it had left."""

    type: Literal["clock_stepped_back"]
    seconds: float
    """How far it went back."""


class BacklogStarted(fields.Logged):
    """More trips wait than one step can go through. Further steps follow at once, oldest trip first."""

    type: Literal["backlog_started"]
    waiting_trips: int
    """How many trips are waiting."""


class BacklogCleared(fields.Logged):
    """No waiting trip has an eligible driver any more."""

    type: Literal["backlog_cleared"]
    waiting_trips: int
    """How many trips are still waiting."""


class Checkpoint(fields.Logged):
    """All that an audit needs to start from here, once older events are trimmed."""

    type: Literal["checkpoint"]
    rules: dict[str, Any]
    """The rules, as in `queue_configured`."""
    bins: fields.Bins
    thresholds: fields.Thresholds
    reach: NotRequired[fields.Reach]
    least: NotRequired[fields.Least]
    earnings_step: NotRequired[fields.EarningsStep]
    products: NotRequired[dict[str, Any]]
    """Each product's bins, thresholds and drivers."""
    paused: bool
    """Whether the queue is paused."""
    close: NotRequired[fields.Close]
    freeze: NotRequired[fields.Freeze]
    backlog: NotRequired[bool]
    """True during a backlog."""
    bans: NotRequired[fields.Bans]
    line: list[list[str | int]]
    """Each driver's id and ticket, from the head."""
    away: list[str]
    """The drivers who are away."""
    trips: list[dict[str, Any]]
    """The trips that are searching."""


class CheckpointPart(fields.Logged):
    """A piece of a large queue's checkpoint, as things stood when the piece was logged."""

    type: Literal["checkpoint_part"]
    part: int
    """Its number, from 1. The first has the rules and plans."""
    last: bool
    """Whether it completes the checkpoint."""
    rules: NotRequired[dict[str, Any]]
    """The rules, as in `queue_configured`."""
    bins: NotRequired[fields.Bins]
    thresholds: NotRequired[fields.Thresholds]
    reach: NotRequired[fields.Reach]
    least: NotRequired[fields.Least]
    earnings_step: NotRequired[fields.EarningsStep]
    products: NotRequired[dict[str, Any]]
    """Each product's bins and thresholds."""
    paused: NotRequired[bool]
    """Whether the queue is paused."""
    close: NotRequired[fields.Close]
    freeze: NotRequired[fields.Freeze]
    backlog: NotRequired[bool]
    """True during a backlog."""
    bans: NotRequired[fields.Bans]
    line: NotRequired[list[list[str | int]]]
    """The id and ticket of each driver in the next stretch of the line."""
    serving: NotRequired[dict[str, list[str]]]
    """For each product, the drivers of that stretch who serve it."""
    away: NotRequired[list[str]]
    """Some of the drivers who are away."""
    trips: NotRequired[list[dict[str, Any]]]
    """Some of the trips that are searching."""
