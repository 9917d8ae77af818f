"""A caller's own data about a trip or a driver. The service carries it, and never reads it."""

import json
from typing import Annotated, Any

import orjson
from pydantic import AfterValidator

_MAX_BYTES = 2048


def _fit_to_carry(metadata: dict[str, Any]) -> dict[str, Any]:
    try:
        # orjson refuses huge integers, but would turn an infinity into null.
        json.dumps(metadata, allow_nan=False)
        size = len(orjson.dumps(metadata))
    except (ValueError, TypeError):
        raise ValueError("holds a number that is not finite, or over 64 bits; send it as a string") from None
    if size > _MAX_BYTES:
        raise ValueError(f"is {size:,} bytes as JSON, and may be {_MAX_BYTES:,}")
    return metadata


Metadata = Annotated[dict[str, Any], AfterValidator(_fit_to_carry)]
