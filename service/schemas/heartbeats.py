"""The body and the reply of many heartbeats in one call."""

from typing import Annotated, Any, ClassVar

from pydantic import (
    BaseModel,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    with_config,
)
from typing_extensions import TypedDict

from rfifo.config.fields import STRICT
from rfifo.config.settings.identity import Id
from rfifo.dispatch.store.views import Driver
from rfifo.service.problems import Problem, ProblemDetails, invalid_input
from rfifo.service.schemas.drivers import PhoneReport

_MAX_ITEMS = 500


class Heartbeat(PhoneReport):
    """One driver's heartbeat. A floor that is left out stays."""

    driver_id: Id
    """The driver."""


def _or_its_refusal(given: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    try:
        item: Heartbeat = validate(given)
        item.refuse_half_a_position()
    except ValidationError as error:
        return invalid_input("item", error, Heartbeat.model_fields).details
    except Problem as problem:
        return problem.details
    return item


class Heartbeats(BaseModel):
    model_config = STRICT
    max_bytes: ClassVar[int] = _MAX_ITEMS * 1024

    items: list[Annotated[Heartbeat, WrapValidator(_or_its_refusal)]] = Field(max_length=_MAX_ITEMS)
    """They are taken in order. A bad one is refused alone, in its place in the reply."""


@with_config(use_attribute_docstrings=True)
class HeartbeatReplies(TypedDict):
    items: list[Driver | ProblemDetails]
    """For each item in order, the driver or a refusal. Only a refusal has a `code`."""
