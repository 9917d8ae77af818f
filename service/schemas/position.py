"""What a phone's position says of whether its driver is in the lot."""

from collections.abc import Sequence
from enum import Enum
from math import nan

from pydantic import BaseModel, Field

from rfifo.config.fields import STRICT
from rfifo.config.queue.keys import QueueConfig
from rfifo.service.problems import Problem, invalid

# A phone under a roof is no surer than this, and a car that is parked by the fence must still count.
_USUAL_ACCURACY_METERS = 100


class Whereabouts(Enum):
    INSIDE = "inside"
    IN_MARGIN = "in_margin"
    OUTSIDE = "outside"
    NOT_GIVEN = "not_given"
    ZERO = "zero"
    VAGUE = "vague"

    @property
    def present(self) -> bool | None:
        """For a driver in line. None is no position."""
        return _PRESENT.get(self)

    def join_refusal(self) -> Problem:
        """Why a join can't use what is no position."""
        if self is Whereabouts.VAGUE:
            return invalid(("accuracy_meters", "too vague to tell whether the phone is in the lot"))
        why = "0, 0 is what a phone gives with no fix, and " if self is Whereabouts.ZERO else ""
        message = f"{why}this queue has a lot, so a join needs a fix"
        return invalid(("latitude", message), ("longitude", message))


_PRESENT = {Whereabouts.INSIDE: True, Whereabouts.IN_MARGIN: True, Whereabouts.OUTSIDE: False}


class Position(BaseModel):
    model_config = STRICT

    latitude: float | None = Field(None, ge=-90, le=90, examples=[41.9951])
    """In degrees. Send it together with `longitude`."""
    longitude: float | None = Field(None, ge=-180, le=180, examples=[-87.8846])
    """In degrees. Send it together with `latitude`."""
    accuracy_meters: float | None = Field(None, ge=0, examples=[8.0])
    """How far off the phone says that it may be. A position too vague to tell counts as none."""

    def refuse_half_a_position(self) -> None:
        if (self.latitude is None) != (self.longitude is None):
            raise invalid(("longitude" if self.longitude is None else "latitude", "a fix needs both numbers"))

    def whereabouts(self, config: QueueConfig) -> Whereabouts:
        """With no lot, everywhere is inside."""
        self.refuse_half_a_position()
        if config.lot is None:
            return Whereabouts.INSIDE
        if self.latitude is None or self.longitude is None:
            return Whereabouts.NOT_GIVEN
        at = self.latitude, self.longitude
        if at == (0, 0):
            return Whereabouts.ZERO

        shape, margin, accuracy = config.lot.shape, config.lot_margin_meters, self.accuracy_meters or 0.0
        usual = accuracy <= _USUAL_ACCURACY_METERS
        if shape.contains(*at):
            sure = usual or accuracy <= margin or not shape.edge_is_within(accuracy - margin, *at)
            return Whereabouts.INSIDE if sure else Whereabouts.VAGUE
        if not shape.edge_is_within(margin + accuracy, *at):
            return Whereabouts.OUTSIDE
        return Whereabouts.IN_MARGIN if usual and shape.edge_is_within(margin, *at) else Whereabouts.VAGUE


def presences(positions: Sequence[Position], config: QueueConfig) -> list[bool | None]:
    """Each one's `whereabouts(config).present`. Most are plainly inside, which one look-up tells for all."""
    if config.lot is None:
        return [each.whereabouts(config).present for each in positions]
    # A number that is missing or 0 takes the long way.
    inside = config.lot.shape.surely_contains(
        [each.latitude or nan for each in positions], [each.longitude or nan for each in positions]
    )
    return [
        (is_inside and (each.accuracy_meters or 0) <= _USUAL_ACCURACY_METERS)
        or each.whereabouts(config).present
        for each, is_inside in zip(positions, inside, strict=True)
    ]
