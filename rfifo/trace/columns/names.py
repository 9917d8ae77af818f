"""What a column's name says: which field it holds, and in what unit."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

DURATION_FIELDS = ("minutes", "seconds", "hours", "milliseconds", "duration")
CURRENCY_CODES = "usd|eur|gbp|cad|aud|nzd|chf|sek|nok|dkk|pln|czk|huf|inr|idr|myr|sgd|jpy|krw|cny|brl|mxn|zar"


def _joined(firsts: str, lasts: str) -> str:
    return " ".join(first + last for first, last in product(firsts.split(), lasts.split()))


_STARTS = """pickup pu start begin begin_trip trip_begin trip_start start_trip ride_start trip_pickup started
    picked_up departure depart departed meter_on trip_started ride_started"""
_ENDS = """dropoff do drop end end_trip trip_end ride_end trip_dropoff ended dropped_off finish finished
    arrival arrived completed completion meter_off trip_ended ride_ended"""
_REQUESTS = "request requested trip_request booking booked order ordered created"
_MOMENTS = "datetime time timestamp at ts dt"
_PLACES = "pickup pu start origin begin_trip from pickup_centroid pickup_location start_location"

# Best first.
_NAMES = {
    "time": f"""trip_start_timestamp tpep_pickup_datetime lpep_pickup_datetime pickup_datetime
        trip_pickup_datetime time pickup_time pickup_timestamp pickup_at start_time start_timestamp
        start_datetime started_at trip_start trip_start_time {_joined(_STARTS, _MOMENTS)} start
        request_datetime request_time requested_at timestamp datetime at {_joined(_REQUESTS, _MOMENTS)}""",
    "date": f"date pickup_date trip_date start_date ride_date service_date {_joined(_STARTS, 'date')}",
    "end": f"""trip_end_timestamp tpep_dropoff_datetime lpep_dropoff_datetime dropoff_datetime
        trip_dropoff_datetime dropoff_time dropoff_timestamp dropoff_at end_time end_timestamp end_datetime
        ended_at trip_end trip_end_time end {_joined(_ENDS, _MOMENTS)}""",
    "pickup": """pickup_community_area pickup_census_tract pu_location_id pickup_location_id pickup_zone
        pickup_zone_id pickup_area pickup_location origin origin_zone pickup from pickup_address
        begin_trip_address start_address start_location start_zone pickup_name""",
    "destination": """destination dropoff_community_area do_location_id dropoff_location_id dropoff_zone
        dropoff_zone_id dropoff_area dropoff_census_tract destination_zone destination_name dropoff_location
        dest dropoff to dropoff_address destination_address end_address end_location end_zone dropoff_name""",
    "earnings": """driver_pay driver_earnings earnings earning pay payout driver_payout net_earnings
        your_earnings fare fare_amount fare_amt base_fare base_passenger_fare trip_fare price
        metered_fare meter_fare""",
    # These may include tips and tolls, so they are taken only where nothing better will do.
    "total": """total_earnings total_pay total_fare fare_total final_fare trip_total total_amount total_price
        total amount""",
    "minutes": "minutes mins",
    "seconds": "seconds secs",
    "hours": "hours",
    "milliseconds": "milliseconds",
    # In a unit that the name doesn't give.
    "duration": f"""duration {_joined("trip ride journey travel drive driving total", "duration")}
        {_joined("trip ride journey travel drive driving elapsed", "time")} time_taken elapsed""",
    "latitude": f"{_joined(_PLACES, 'latitude lat')} latitude lat",
    "longitude": f"{_joined(_PLACES, 'longitude lon lng long')} longitude lon lng long",
    "id": f"{_joined('trip ride order booking job', 'id uuid number no ref reference')} unique_key id uuid",
}
# Kept apart, so that they change nothing in how a file is read until products are asked for.
_PRODUCT_NAMES = """product product_name product_type product_id service_type service_level service ride_type
    vehicle_type vehicle_class vehicle_category car_type car_class"""
_UNITS = {
    "mm:ss": "mm? ss",
    "h:mm": "hh? mm",
    "h:mm:ss": "hh? mm ss",
    "minutes": "m|mn|mins?|minutes?",
    "seconds": "s|secs?|seconds?",
    "hours": "h|hrs?|hours?",
    "milliseconds": "ms|msecs?|millis|milliseconds?",
    "cents": "cents?|pence|paise|centavos|minor(?: units?)?",
    "thousands": "k|000s?|thousands?",
    "": f"{CURRENCY_CODES}|dollars|euros?|rs|kr|utc|gmt|local|iso|epoch|unix",
}
# Words in brackets that make a column something else, as in `Price (per km)` or `Time (waiting)`.
_QUALIFIER = re.compile(r"(?i)\b(per|wait\w*|idle|rate)\b|/\s*(km|mi|h)|%|[(\[](tips?|tax|tolls?)[)\]]")


def plain(name: str) -> str:
    """A column's name without case, spacing or punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


SPELLINGS = {field: list(dict.fromkeys(map(plain, names.split()))) for field, names in _NAMES.items()}
PRODUCT_SPELLINGS = [plain(name) for name in _PRODUCT_NAMES.split()]
FIELD_OF = {spelling: field for field, spellings in SPELLINGS.items() for spelling in spellings}
_TIMES_OR_DISTANCES = {"trip", "ride", "journey", "travel", "triplength"}
_LENGTHS_OF_TIME = {*SPELLINGS["duration"], *_TIMES_OR_DISTANCES, "totaltime"}


class Meaning(NamedTuple):
    spelling: str  # as in SPELLINGS, if the name is a known one
    unit: str = ""


@lru_cache(maxsize=4096)
def meaning(name: str) -> Meaning:
    """The unit is read apart from the rest, so `Trip Time (min)` is minutes whatever `trip_time` is."""
    name = name[:200]
    if plain(name) in FIELD_OF or _QUALIFIER.search(name):
        return Meaning(plain(name))
    stem, unit = _without_unit(name)
    if stem not in FIELD_OF and stem not in _LENGTHS_OF_TIME:
        stem, unit = _without_unit(re.sub(r"\(.*\)|\[.*\]", "", name))
    if stem in _TIMES_OR_DISTANCES and words_of(name)[-1] == "m":  # metres
        return Meaning(plain(name))
    # `Time (s)` and `time_ms` may as well be Unix time, so their cells decide.
    is_length = stem in _LENGTHS_OF_TIME or (stem == "time" and unit in ("minutes", "mm:ss"))
    if is_length and unit in DURATION_FIELDS:
        return Meaning(unit, unit)
    if is_length and ":" in unit:
        return Meaning(stem if stem in SPELLINGS["duration"] else "duration", unit)
    is_clock_part = unit in ("hours", "minutes") and stem != "time"  # such as trip_start_hour
    return Meaning(stem if stem in FIELD_OF and not is_clock_part else plain(name), unit)


def words_of(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name))
    return re.findall(r"[^\W_]+", spaced.casefold())


def hour_beside(name: str, names: Sequence[str]) -> int | None:
    """The position of `pickup_hour` for `pickup_minute`, which is then part of a clock and no duration."""
    *stem, unit = words_of(name) or [""]
    hours = ([*stem, "hour"], [*stem, "hr"]) if unit in ("minute", "min", "second", "sec") else ()
    return next((at for at, other in enumerate(names) if words_of(other) in hours), None) if hours else None


def _without_unit(name: str) -> tuple[str, str]:
    words = " ".join(words_of(name))
    for unit, pattern in _UNITS.items():
        if found := re.fullmatch(rf"(.+?) (?:in )?(?:{pattern})", words):
            if unit == "mm:ss" and re.search(r" hh?$", found[1]):
                continue
            return plain(found[1]), unit
    return plain(words), ""
