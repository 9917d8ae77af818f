"""Says what to do about a key or a value that a queue file may not have."""

import difflib
import re
from collections.abc import Iterable

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from rfifo.config.fields import Destination
from rfifo.config.queue.keys import QueueConfig
from rfifo.config.queue.product import Product
from rfifo.config.settings.serve import Settings

FILE_ONLY_KEYS = ("lot_file", "force_lot_move")
_QUEUE_KEYS = (*QueueConfig.model_fields, *FILE_ONLY_KEYS)
_ENTRIES: dict[int | str, type[BaseModel]] = {"destinations": Destination, "products": Product}
_NEAR_ENOUGH = 0.75
_SECONDS_IN = {"ms": 0.001, "seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400}
_UNIT = re.compile(
    r"_(per_\w+|in_\w+|ms|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|days?|meters|metres|feet|km)$"
)
# What people call a key, where its spelling gives no clue.
_ALSO_CALLED = {
    "earnings": "fare price pay payout amount revenue value income driver_pay",
    "name": "destination zone area id label to",
    "trips_per_minute": "rate demand requests riders arrivals frequency",
    "duration_minutes": "minutes time trip_time travel_time length",
    "continuation_value": "onward onward_earnings future_earnings",
    "drivers_per_minute": "supply driver_rate cars",
    "driver_cost_per_hour": "cost wage opportunity_cost",
    "offer_seconds": "timeout offer_timeout accept answer response",
    "patience": "max_offers offers max_declines attempts retries",
    "capacity": "max_drivers size max_size max_length",
    "mechanism": "mode algorithm policy strategy type",
    "lot": "geofence polygon area boundary geometry fence",
    "destinations": "trips zones demand routes",
    "away_after_seconds": "heartbeat",
}


def nearest_key(key: str, known_keys: Iterable[str]) -> str | None:
    known = list(known_keys)
    key = re.sub(r"[\s.-]+", "_", re.sub(r"(?<=[a-z])(?=[A-Z])", "_", key)).lower()
    stem = _UNIT.sub("", key)
    stems = {_UNIT.sub("", each): each for each in known}
    guesses = [
        *(each for each in (key, stems.get(stem)) if each in known),
        *(each for each, names in _ALSO_CALLED.items() if each in known and {key, stem} & {*names.split()}),
        *(stems[near] for near in difflib.get_close_matches(stem, stems, cutoff=_NEAR_ENOUGH)),
        *difflib.get_close_matches(key, known, cutoff=_NEAR_ENOUGH),
        *(each for each in known if stem in _UNIT.sub("", each).split("_")),
        *(each for each in known if len(stem) >= 3 and each.startswith(stem)),
    ]
    return guesses[0] if guesses else None


def nested_keys(location: tuple[int | str, ...]) -> tuple[str, ...]:
    """The keys that may stand there, if it lies in a destination or a product."""
    model = _ENTRIES.get(location[-3]) if len(location) > 2 else None
    return tuple(model.model_fields) if model else ()


def hint_in_file(error: ErrorDetails) -> str | None:
    """None if the validator's own words will do."""
    location, value = error["loc"], error["input"]
    if error["type"] == "extra_forbidden":
        return _about_key(location, value)
    if location == ("queues",) or (len(location) == 2 and error["type"] == "model_type"):
        return "each queue is a table with a name; write [queues.ord], and its keys below it"
    if location[-1] == "destinations" and isinstance(value, dict):
        return 'must be a list, such as [{ name = "loop", trips_per_minute = 6, earnings = 40 }]'
    if error["type"] in ("text", "string_type") and type(value) in (int, float):
        return f'must be text; put the number in quotes, as in {location[-1]} = "{value}"'
    if error["type"] in ("int_type", "float_type", "bool_type") and isinstance(value, str):
        form = "true or false" if error["type"] == "bool_type" else "the number alone"
        return f"{error['msg']}; write {form}, without quotes"
    return None


def _about_key(location: tuple[int | str, ...], value: object) -> str:
    key = str(location[-1])
    queue = f"[queues.{location[1] if len(location) > 1 else 'ord'}]"
    own = nested_keys(location) or _QUEUE_KEYS
    if key in Settings.model_fields:
        return f"a setting of the service, not of a queue; set RFIFO_{key.upper()} where it runs"
    if len(location) == 1:
        return _at_top(key, value)
    if key in _QUEUE_KEYS:
        return f"belongs to the queue itself; move it up, directly below {queue}"
    if key in Destination.model_fields and not (key == "name" and len(location) == 3):
        return f"belongs to a destination; write it inside an entry of destinations, below {queue}"
    if key == "name":
        return f"a queue's name is in its heading, {queue}; remove this key"
    if near := nearest_key(key, own):
        return f"unknown key; did you mean {near}?{_in_its_unit(key, near, value)}"
    if near := nearest_key(key, _QUEUE_KEYS):
        return f"unknown key; did you mean {near}? That goes directly below {queue}"
    if isinstance(value, dict) and len(location) == 3 and value.keys() & {*Product.model_fields}:
        return f"unknown key; a product's table is {queue[:-1]}.products.{key}]"
    keys = (
        ", ".join(own) if location[-3:-2] == ("destinations",) else "listed in docs/operate/configuration.md"
    )
    return f"unknown key; the keys here are {keys}"


def _at_top(key: str, value: object) -> str:
    if key not in _QUEUE_KEYS and nearest_key(key, ["queues"]):
        return "unknown key; did you mean queues? A queue's heading is like [queues.ord]"
    if key not in _QUEUE_KEYS and isinstance(value, dict):
        return f"a queue's heading starts with queues; write [queues.{key}]"
    if isinstance(value, dict) or (key == "destinations" and isinstance(value, list)):
        return f"belongs to a queue; put it below [queues.ord], or head it with queues.ord.{key}"
    near = nearest_key(key, _QUEUE_KEYS)
    spelling = f"did you mean {near}? It " if near and near != key else ""
    return f"{spelling}belongs in a queue's table; write a heading such as [queues.ord] above it"


def _in_its_unit(key: str, near: str, value: object) -> str:
    given, wanted = (_UNIT.search(name) for name in (key, near))
    if (
        not given
        or not wanted
        or (given[1][0] == wanted[1][0] != "p" and given[1] != "ms")
        or given[1] == wanted[1]
    ):
        return ""
    sizes = [_seconds_in(unit[1].removeprefix("per_").removeprefix("in_")) for unit in (given, wanted)]
    is_rate = [unit[1].startswith("per_") for unit in (given, wanted)]
    if not sizes[0] or not sizes[1] or is_rate[0] != is_rate[1] or not isinstance(value, int | float):
        return " Mind its unit."
    ratio = sizes[0] / sizes[1]
    return f" In its unit, that is {near} = {value / ratio if is_rate[0] else value * ratio:g}"


def _seconds_in(unit: str) -> float | None:
    unit = {"m": "minutes", "hr": "hours", "hrs": "hours", "mins": "minutes", "secs": "seconds"}.get(
        unit, unit
    )
    return next((size for name, size in _SECONDS_IN.items() if name.startswith(unit)), None)
