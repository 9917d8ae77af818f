"""The body and the reply of many heartbeats in one call."""

from typing import Annotated, ClassVar

from pydantic import BaseModel, Field, with_config
from typing_extensions import TypedDict

from rfifo.config.fields import STRICT
from rfifo.config.settings.identity import Id
from rfifo.dispatch.store.views import Driver
from rfifo.service.problems import ProblemDetails
from rfifo.service.schemas.drivers import PhoneReport
from rfifo.service.schemas.items import MAX_ITEMS, or_its_refusal


class Heartbeat(PhoneReport):
    """One driver's heartbeat. A floor that is left out stays."""

    driver_id: Id
    """The driver."""


class Heartbeats(BaseModel):
    model_config = STRICT
    max_bytes: ClassVar[int] = MAX_ITEMS * 1024

    items: list[Annotated[Heartbeat, or_its_refusal(Heartbeat)]] = Field(max_length=MAX_ITEMS)
    """They are taken in order. A bad one is refused alone, in its place in the reply."""


@with_config(use_attribute_docstrings=True)
class HeartbeatReplies(TypedDict):
    items: list[Driver | ProblemDetails]
    """For each item in order, the driver or a refusal. Only a refusal has a `code`."""
