"""The kinds of value that queue files and requests share, with their limits."""

from collections import Counter
from itertools import pairwise
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, GetPydanticSchema
from pydantic_core import ErrorDetails
from pydantic_core.core_schema import custom_error_schema

from rfifo.config.stored_format import Format

MAX_DESTINATIONS = 2000
MAX_EARNINGS = 10**9
MAX_TRIP_MINUTES = 10_000
MAX_TEXT_LENGTH = 200
MIN_SECONDS = 0.05
MAX_SECONDS = 30 * 86_400
LARGE_MONEY = Format(2, when=lambda amount: amount > 100_000)


def in_words(rule: str) -> GetPydanticSchema:
    """Makes the error of a pattern say the rule, and not the regular expression."""
    return GetPydanticSchema(
        lambda kind, handler: custom_error_schema(
            handler(kind), "text", custom_error_message=f"must be {rule}"
        )
    )


def message_of(error: ErrorDetails) -> str:
    """What is wrong, without pydantic's own terms."""
    if error["type"] == "extra_forbidden":
        return "unknown key; remove it"
    return error["msg"].removeprefix("Value error, ")


Name = Annotated[
    str,
    Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_.-]*$", max_length=64, examples=["ord"]),
    in_words("1 to 64 letters, digits, '_', '.' or '-', starting with a letter or digit"),
]
Text = Annotated[
    str,
    Field(min_length=1, max_length=MAX_TEXT_LENGTH, pattern=r"^[^\x00-\x1f\x7f]*$"),
    in_words(f"text of 1 to {MAX_TEXT_LENGTH} characters, with no control character"),
]
Earnings = Annotated[float, Field(ge=0, le=MAX_EARNINGS)]
ContinuationValue = Annotated[float, Field(ge=-MAX_EARNINGS, le=MAX_EARNINGS)]
TripMinutes = Annotated[float, Field(ge=0, le=MAX_TRIP_MINUTES)]
Rate = Annotated[float, Field(ge=0, le=1e6)]
Seconds = Annotated[float, Field(ge=MIN_SECONDS, le=MAX_SECONDS)]
SecondsOrOff = Annotated[float, Field(ge=0, le=MAX_SECONDS)]
Places = Annotated[list[Annotated[int, Field(ge=1, le=10**9)]], Field(min_length=2, max_length=2)]

STRICT = ConfigDict(
    extra="forbid", strict=True, allow_inf_nan=False, frozen=True, use_attribute_docstrings=True
)


class Destination(BaseModel):
    model_config = STRICT

    name: Annotated[Text, Format(1)]
    """What a request gives as its `destination`."""
    trips_per_minute: Annotated[Rate, Format(1)]
    """Where the estimate of demand starts."""
    earnings: Annotated[Earnings, Format(1), LARGE_MONEY]
    """What a trip pays the driver, unless its request says."""
    duration_minutes: Annotated[TripMinutes, Format(1)] = 0.0
    """How long a trip takes, unless its request says."""
    continuation_value: Annotated[ContinuationValue, Format(3)] = 0.0
    """What ending a trip here is worth to a driver, unless its request says. It may be negative."""


def _in_line_order(bins: list[list[int]]) -> list[list[int]]:
    edges = [edge for bin_ in bins for edge in bin_]
    if any(ahead > behind for ahead, behind in pairwise(edges)):
        raise ValueError("give [first, last] places in line order; neighbours may share one place")
    return bins


def _named_once(destinations: list[Destination]) -> list[Destination]:
    for name, count in Counter(entry.name for entry in destinations).items():
        if count > 1:
            raise ValueError(f"{name!r} is listed {count} times; keep one entry for each name")
    return destinations


# Keys that both a queue and its products have.
PinnedBins = Annotated[list[Places], Field(min_length=1, max_length=1000), AfterValidator(_in_line_order)]
Destinations = Annotated[list[Destination], Field(max_length=MAX_DESTINATIONS), AfterValidator(_named_once)]
OfferCount = Annotated[int, Field(ge=1, le=1000)]
DriverRate = Annotated[float, Field(ge=1e-9, le=1e6)]
DriverCost = Annotated[float, Field(ge=0.01, le=MAX_EARNINGS)]
PlatformCost = Annotated[float, Field(ge=0, le=MAX_EARNINGS)]
HalfLife = Annotated[float, Field(ge=0.0001, le=MAX_SECONDS / 60)]
EarningsStep = Annotated[float, Field(ge=0.001, le=MAX_EARNINGS)]
