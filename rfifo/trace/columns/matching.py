"""Finds which of a file's columns hold a trip's fields."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from rfifo.trace.columns.doubts import Layout, guess, settle_earnings, settle_time, unused
from rfifo.trace.columns.names import DURATION_FIELDS, FIELD_OF, PRODUCT_SPELLINGS, SPELLINGS, meaning, plain
from rfifo.trace.columns.samples import Column
from rfifo.trace.columns.statuses import STATUS, find_status
from rfifo.trace.pickup_shape import is_shape
from rfifo.trace.workspace import Workspace

_COORDINATES = ("latitude", "longitude")
_PRODUCT = "product"
_MAPPABLE_FIELDS = (*(field for field in SPELLINGS if field != "total"), _PRODUCT, STATUS)
_PLACE_OR_TIME = {"pickup": "start", "from": "start", "dropoff": "end", "to": "end"}
_MAX_NAMES_SHOWN = 30
_OF_EXPORT = {"time": "requested_at", _PRODUCT: "product", STATUS: "no_demand"}


def known_fields(names: Sequence[str], mapped: Mapping[str, str]) -> set[str]:
    """The fields that a line would name if it were the header."""
    wanted = FIELD_OF | {meaning(name).spelling: field for field, name in mapped.items()}
    return {wanted[spelling] for name in names if (spelling := meaning(name).spelling) and spelling in wanted}


def find_layout(work: Workspace, columns: Sequence[Column]) -> Layout:
    names = [column.name for column in columns]
    is_export = {*_OF_EXPORT.values()} <= {*names}
    if is_export:  # `rfifo export` wrote it, so there is nothing to guess
        work.options = replace(work.options, columns={**_OF_EXPORT, **work.options.columns})
    layout = {field: [_mapped(work, names, field, name)] for field, name in work.options.columns.items()}
    if len(layout.keys() & DURATION_FIELDS) > 1:
        raise work.mistake("--column gives the duration twice. Name it once, in its unit.")
    taken = {position for (position,) in layout.values()}
    free = {at: _spelling(work, column) for at, column in enumerate(columns) if at not in taken}
    for field, spellings in SPELLINGS.items():
        rivals = DURATION_FIELDS if field in DURATION_FIELDS else (field,)
        if layout.keys().isdisjoint(rivals) and (found := _named(work, columns, free, field, spellings)):
            layout[field] = found
    settle_time(work, columns, layout)
    if is_export and "end" not in work.options.columns:
        layout.pop("end", None)  # its trips are played as they were offered, however long they then took
    settle_earnings(work, columns, layout)
    guess(work, columns, layout, "destination")
    guess(work, columns, layout, "pickup")
    seeks_product = work.options.reads_products and _PRODUCT not in layout
    if seeks_product and (found := _named(work, columns, free, _PRODUCT, PRODUCT_SPELLINGS)):
        layout[_PRODUCT] = found
    if STATUS not in layout and (status := find_status(columns, unused(columns, layout))) is not None:
        layout[STATUS] = [status]
    _check(work, names, layout, _keep_places_in_use(work, columns, layout))
    return layout


def _spelling(work: Workspace, column: Column) -> str:
    spelling = meaning(column.name).spelling
    if spelling in _PLACE_OR_TIME and column.holds_moments:
        work.note(f"{column.name!r} holds times, so it was not taken for a place.")
        return _PLACE_OR_TIME[spelling]
    return spelling


def _mapped(work: Workspace, names: Sequence[str], field: str, wanted: str) -> int:
    if field not in _MAPPABLE_FIELDS:
        raise work.mistake(f"--column has no field {field!r}. Use one of {', '.join(_MAPPABLE_FIELDS)}.")
    if wanted in names:
        return names.index(wanted)
    for spell in (plain, lambda name: plain(name.split("(")[0]), lambda name: meaning(name).spelling):
        for position, name in enumerate(names):
            if plain(name) and plain(wanted) == spell(name):
                return position
    raise work.mistake(f"no column {wanted!r}. Give --column {field}= one of: {_listed(names)}.")


def _named(
    work: Workspace, columns: Sequence[Column], free: Mapping[int, str], field: str, spellings: Sequence[str]
) -> list[int]:
    found = [position for known in spellings for position in free if free[position] == known]
    if field == "pickup":
        return found
    if field in ("time", "end"):  # `Start` may be a place, and `Time` a duration
        found.sort(key=lambda at: columns[at].is_text or columns[at].holds_lengths)
    is_needed = field not in ("total", "id", *_COORDINATES)
    if is_needed and len(found) > 1 and _are_twins(columns[found[0]], columns[found[1]]):
        one, other = (f"{at + 1} ({columns[at].name!r})" for at in found[:2])
        raise work.mistake(
            f"columns {one} and {other} both look like {field}. Rename one, or give --column {field}=NAME."
        )
    return found[:1]


def _are_twins(one: Column, other: Column) -> bool:
    """`minutes` and `trip_minutes` say the same, but `Fare (USD)` and `Fare (EUR)` do not."""
    spelling = meaning(one.name).spelling
    if spelling in DURATION_FIELDS:
        return plain(one.name) == plain(other.name)
    return meaning(one.name) == meaning(other.name) and one.holds_lengths == other.holds_lengths


def _keep_places_in_use(work: Workspace, columns: Sequence[Column], layout: Layout) -> tuple[str, ...]:
    """Returns the fields that --pickup needs, and takes the others out."""
    pickup = work.options.pickup
    needed = () if pickup is None else _COORDINATES if is_shape(pickup) else ("pickup",)
    zones = [columns[at] for at in layout.get("pickup", ()) if len(set(columns[at].cells)) > 1]
    if pickup is None and zones:
        work.note(f"{zones[0].name!r} has several places, and all are kept. --pickup NAME keeps only one.")
    if needed == ("pickup",) and "pickup" not in layout and layout.keys() >= set(_COORDINATES):
        raise work.mistake(
            "the file has coordinates and no zones. Give --pickup the lot's shape, as a GeoJSON or KML file "
            "or as WKT, or name a column of zones with --column pickup=NAME."
        )
    for field in {"pickup", *_COORDINATES} - set(needed):
        layout.pop(field, None)
    return needed


def _check(work: Workspace, names: Sequence[str], layout: Layout, places: tuple[str, ...]) -> None:
    required = ("time", "earnings", *places, *([_PRODUCT] if work.options.reads_products else []))
    if missing := [field for field in required if field not in layout]:
        flags = " ".join(f"--column {field}=NAME" for field in missing)
        raise work.mistake(
            f"found no column for {' or '.join(missing)}. Give {flags}. The columns are: {_listed(names)}."
        )
    if "destination" not in layout:
        work.note("found no column for destination. If there is one, give --column destination=NAME.")


def _listed(names: Sequence[str]) -> str:
    shown = ", ".join(repr(name[:40]) for name in names[:_MAX_NAMES_SHOWN])
    return shown + (", ..." if len(names) > _MAX_NAMES_SHOWN else "")
