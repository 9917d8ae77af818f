"""The body of a route that was published as ignoring its body."""

import re
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator

from rfifo.config.fields import MAX_TEXT_LENGTH, STRICT, Text


class AnyBody(BaseModel):
    """Takes a `reason` from it, if it has one."""

    model_config = STRICT | ConfigDict(extra="ignore")

    reason: Text | None = None

    @field_validator("reason", mode="before")
    @classmethod
    def _fitted(cls, reason: object) -> str | None:
        line = re.sub(r"[\x00-\x1f\x7f]+", " ", reason).strip() if isinstance(reason, str) else ""
        return line[:MAX_TEXT_LENGTH] or None

    @classmethod
    def _must_be_valid(cls, body: bytes | bytearray) -> bool:
        """Whether a malformed body asks for something that would do harm to ignore."""
        return False

    @classmethod
    def model_validate_json(cls, json_data: str | bytes | bytearray, **options: Any) -> Self:
        try:
            return super().model_validate_json(json_data, **options)
        except ValidationError:
            if cls._must_be_valid(json_data.encode() if isinstance(json_data, str) else json_data):
                raise
            return cls(reason=None)
