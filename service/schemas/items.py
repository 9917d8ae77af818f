"""The items of a call for many drivers, of which a bad one is refused alone."""

from typing import Any

from pydantic import ValidationError, ValidatorFunctionWrapHandler, WrapValidator

from rfifo.service.problems import Problem, invalid_input
from rfifo.service.schemas.position import Position

MAX_ITEMS = 500


def or_its_refusal(model: type[Position]) -> WrapValidator:
    def check(given: Any, validate: ValidatorFunctionWrapHandler) -> Any:
        try:
            item: Position = validate(given)
            item.refuse_half_a_position()
        except ValidationError as error:
            return invalid_input("item", error, model.model_fields).details
        except Problem as problem:
            return problem.details
        return item

    return WrapValidator(check)
