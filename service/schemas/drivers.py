"""The bodies and replies of a driver's routes."""

from pydantic import BaseModel, ConfigDict, Field

from rfifo.config.fields import MAX_EARNINGS, STRICT, Name, Text
from rfifo.config.queue.product import MAX_PRODUCTS
from rfifo.dispatch.store.commands import Floor
from rfifo.dispatch.store.views import Driver, RemovedDriver
from rfifo.service.schemas.metadata import Metadata
from rfifo.service.schemas.position import Position

_MAX_BAN_SECONDS = 366 * 86_400


class PhoneReport(Position):
    """Where the phone is, and the driver's floors. A floor that is left out stays.

    Null clears `min_net_earnings`. `auto_floor` makes a floor follow the driver's place.
    """

    min_net_earnings: float | None = Field(None, ge=-MAX_EARNINGS, le=MAX_EARNINGS, examples=[20.0])
    """The driver's floor: trips worth less are declined for them. Null clears it."""
    auto_floor: bool | None = None
    """True also declines trips below the floor that is suggested for the driver's place."""

    @property
    def floor(self) -> Floor:
        cleared = self.min_net_earnings is None and "min_net_earnings" in self.model_fields_set
        return False if cleared else self.min_net_earnings


class Join(PhoneReport):
    """A phone's report, with the driver's products, and details for the rider to see once matched.

    A new stay serves `standard` unless it says otherwise. A driver in line keeps what is left out.
    """

    products: list[Name] | None = Field(
        None, min_length=1, max_length=2 * MAX_PRODUCTS, examples=[["standard"]]
    )
    """The kinds of trip that the driver serves."""
    metadata: Metadata | None = Field(None, examples=[{"plate": "AB 12345"}])
    """Up to 2,048 bytes of JSON, which the matched trip shows as `driver_metadata`."""


class Reason(BaseModel):
    model_config = STRICT

    reason: Text = Field(examples=["Phone failed; seen in the lot"])
    """Free text, which is logged."""


class Removal(Reason):
    ban_seconds: float = Field(0.0, ge=0, le=_MAX_BAN_SECONDS)
    """How long the driver may not join this queue. It replaces a ban in force, and 0 leaves that as it is."""


class Removed(RemovedDriver):
    """A driver who was taken out of the line. `warnings` says what became of an earlier ban."""

    warnings: list[str]
    """Says if an earlier ban was shortened, or still stands."""


class RestorePreview(BaseModel):
    """What a restore would do now."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    position: int | None
    """The place that the driver would have. Null if none would come back."""
    changes: bool
    """False if it would give no better place, end no absence and lift no ban."""


class Restored(Driver):
    """A driver after a restore. `position` is null if no place came back."""

    warnings: list[str]
    """Says if no place came back, and names each trip at the airport that is still matched to the driver."""
