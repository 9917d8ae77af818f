"""Takes everyone else out of one driver's data. Text stays only where it is known to name nobody."""

from collections.abc import Mapping
from typing import Any

from rfifo.export.columns import Row, may_hold_any_text

WITHHELD = "withheld"

_NAME_NOBODY = {
    *("id", "trip_id", "matched_trip_id", "offer_id"),
    *("pickup_zone", "destination", "product", "products", "draws"),
}
# That there is one matters: it tells what was done to a driver from what they did.
_MARKED = {"by", "reason", "cancel_reason"}


class Screen:
    """For one type of event or row, whose fields have these type hints."""

    def __init__(self, driver_id: str, hints: Mapping[str, Any]) -> None:
        self._driver_id = driver_id
        self._open = _NAME_NOBODY | {name for name, hint in hints.items() if not may_hold_any_text(hint)}

    def __call__(self, row: Row) -> Row:
        kept = {}
        for name, value in row.items():
            if name in self._open or self._is_harmless(name, value):
                kept[name] = value
            elif isinstance(value, list) and self._driver_id in value:
                kept[name] = [self._driver_id]
            elif name in _MARKED and value is not None:
                kept[name] = WITHHELD
        return kept

    def _is_harmless(self, name: str, value: object) -> bool:
        if name == "reason":
            return value == "trip_cancelled"
        return isinstance(value, int | float) or (name != "rider_id" and value == self._driver_id)
