"""The fields that several types of event share."""

from datetime import datetime
from typing import Annotated, NotRequired

from pydantic import Field
from typing_extensions import TypedDict

Operator = Annotated[str, Field(description="The subject of the operator's token, if there was one.")]
By = Annotated[
    str,
    Field(
        description="The subject of the platform's or operator's token that did this for a driver or rider. "
        "It is left out if they did it themselves, if it only follows from another event, or with no tokens."
    ),
]
OperatorReason = Annotated[str, Field(description="The operator's reason, as free text.")]
Close = Annotated[bool, Field(description="True if the pause refuses new joins.")]
Freeze = Annotated[bool, Field(description="True if the pause stops every clock of absence.")]
PlaceInLine = Annotated[int, Field(description="The driver's place in the whole line, counted from 1.")]
Products = Annotated[list[str], Field(description="The products that the driver serves.")]
ProductName = Annotated[str, Field(description="The product. It is left out for `standard`.")]
Floor = Annotated[float, Field(description="The driver's floor: trips worth less are declined for them.")]
AutoFloor = Annotated[bool, Field(description="True if the driver's floor follows their place.")]
Destination = Annotated[str, Field(description="Where the trip goes.")]
PickupZone = Annotated[str, Field(description="Where the rider waits.")]
FinalEarnings = Annotated[float, Field(description="What the trip paid the driver in the end.")]
Earnings = Annotated[float, Field(description="What the trip pays the driver.")]
Minutes = Annotated[float, Field(description="How long the trip takes.")]
NetEarnings = Annotated[
    float, Field(description="The earnings and any continuation value, less the cost of the driver's time.")
]
Draws = Annotated[str, Field(description="The trip's random numbers, in hexadecimal, for an audit.")]
Excluded = Annotated[list[str], Field(description="Drivers who may not get the trip.")]
Bins = Annotated[list[list[int]], Field(description="The first and last place of each bin.")]
Reach = Annotated[
    list[int], Field(description="With `auto_margin`: for each bin, how many offers its trips get at once.")
]
Least = Annotated[
    list[float], Field(description="Each bin's `min_net_earnings`, unless the bins are pinned.")
]
EarningsStep = Annotated[float, Field(description="How far automatic floors lie below `least`.")]
Bans = Annotated[
    list[list[str | float]],
    Field(description="Of the last 100 bans, those in force: each driver's id and the seconds left."),
]
Thresholds = Annotated[
    list[list[float]], Field(description="Under direct FIFO, where offers of each worth start, for an audit.")
]


# Pydantic passes no docstring on to a TypedDict's subclasses, so these four use `Field`.
class Logged(TypedDict):
    id: Annotated[
        str, Field(description="Unique within the queue. It serves as a `cursor`, and to drop repeats by.")
    ]
    seq: Annotated[int, Field(description="Counts up without gaps, and starts again with a new queue.")]
    at: Annotated[datetime, Field(description="When it happened.")]


class OfDriver(Logged):
    driver_id: Annotated[str, Field(description="The driver.")]


class OfTrip(Logged):
    trip_id: Annotated[str, Field(description="The trip.")]
    product: NotRequired[ProductName]


class OfOffer(OfDriver, OfTrip):
    offer_id: Annotated[str, Field(description="The offer.")]
