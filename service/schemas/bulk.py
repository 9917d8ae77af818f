"""The bodies and replies of an import of drivers, and of a restore of all lost places."""

from datetime import datetime
from typing import Annotated, ClassVar

from pydantic import BaseModel, Field, with_config
from typing_extensions import TypedDict

from rfifo.config.fields import STRICT, Text
from rfifo.config.settings.identity import Id
from rfifo.dispatch.store.bulk import SkipReason
from rfifo.dispatch.store.views import Driver
from rfifo.service.problems import ProblemDetails
from rfifo.service.schemas.drivers import Join
from rfifo.service.schemas.items import MAX_ITEMS, or_its_refusal
from rfifo.service.schemas.parameters import BodyTime


class Arrival(Join):
    """A join of a driver who has been waiting elsewhere. The position may be left out."""

    driver_id: Id = Field(examples=["driver-17"])
    """The driver."""
    joined_at: BodyTime = Field(examples=["2026-01-31T08:00:00Z"])
    """When their wait began, which is within the last 24 hours."""


class Import(BaseModel):
    model_config = STRICT
    max_bytes: ClassVar[int] = MAX_ITEMS * 4096

    items: list[Annotated[Arrival, or_its_refusal(Arrival)]] = Field(max_length=MAX_ITEMS)
    """They are taken in the order of `joined_at`. A bad one is refused alone, in its place in the reply."""


@with_config(use_attribute_docstrings=True)
class ImportedDriver(Driver):
    imported: bool
    """False if the driver was in line already. Nothing then changed."""


@with_config(use_attribute_docstrings=True)
class ImportReplies(TypedDict):
    items: list[ImportedDriver | ProblemDetails]
    """For each item in the order sent, the driver or a refusal. Only a refusal has a `code`."""


class Restore(BaseModel):
    model_config = STRICT

    since: BodyTime = Field(examples=["2026-01-31T08:00:00Z"])
    """Places that were lost at or after this time come back, from 24 hours ago at the earliest."""
    reason: Text = Field(examples=["The feed of heartbeats was down"])
    """Free text, which is logged."""


@with_config(use_attribute_docstrings=True)
class LostPlace(TypedDict):
    driver_id: str
    """The driver."""
    lost_at: datetime
    """When they lost the place."""


@with_config(use_attribute_docstrings=True)
class RestoredPlace(LostPlace):
    position: int | None
    """Their place in the whole line when it came back. Null in a dry run."""


@with_config(use_attribute_docstrings=True)
class SkippedPlace(LostPlace):
    reason: SkipReason
    """What the driver has done since, or what was done to them. `unknown_place` is a loss that an older
    version logged, of which no record is left."""


@with_config(use_attribute_docstrings=True)
class RestoreReply(TypedDict):
    """Who got a place back and who did not, or in a dry run, who would."""

    dry_run: bool
    """True if nothing was changed."""
    restored_count: int
    """How many drivers got a place back."""
    skipped_count: int
    """How many had lost one, and did not."""
    skipped_by_reason: dict[str, int]
    """That count, for each reason that came up."""
    restored: list[RestoredPlace]
    """The first 1,000, in their old order. The log has them all."""
    skipped: list[SkippedPlace]
    """The first 1,000, in their old order, but with `already_restored` last."""
    warnings: list[str]
    """Says if the search could not reach back to `since`."""
