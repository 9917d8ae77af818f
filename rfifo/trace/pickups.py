"""Picks the rows that start at the place of --pickup."""

import re
from itertools import pairwise

from rfifo.errors import UserError
from rfifo.trace.pickup_shape import inside_shape, is_shape, nothing_inside
from rfifo.trace.workspace import Workspace, literal

_ZONES_SHOWN = 8
_NEAR_ENOUGH = 0.85
_GAP = r"[^\pL\pN]"


def at_pickup(work: Workspace) -> str:
    """A condition on `cells`. Any pick-up column may hold the zone: Chicago has areas and tracts."""
    pickup = work.options.pickup
    if pickup is None:
        return "true"
    if is_shape(pickup):
        return inside_shape(work, pickup)
    texts = " UNION ALL ".join(f"SELECT {column} AS text FROM cells" for column in _pickup_columns(work))
    work.run(f"""
        CREATE MACRO folded(name) AS replace(replace(strip_accents(lower(name)), '&', ' and '), 'ß', 'ss');
        CREATE TABLE places AS
            SELECT text, zone(text) AS name, count(*) AS trips FROM ({texts}) GROUP BY text;
    """)
    chosen = f"SELECT text FROM places WHERE {_naming(work, pickup)}"
    return " OR ".join(f"{column} IN ({chosen})" for column in _pickup_columns(work))


def unknown_pickup(work: Workspace) -> UserError:
    pickup = work.options.pickup or ""
    if is_shape(pickup):
        return nothing_inside(work, pickup)
    zones = _busiest(work, "true")
    near = _busiest(
        work, f"jaro_winkler_similarity(folded(name), folded({literal(pickup)})) > {_NEAR_ENOUGH}"
    )
    hint = f"Give --pickup one of its zones, such as {', '.join(zones)}." if zones else "Leave out --pickup."
    guess = f"Did you mean {near[0]!r}? " if near and not pickup.isdigit() else ""
    return work.mistake(f"no trip starts in {pickup!r}. {guess}{hint}")


def _naming(work: Workspace, pickup: str) -> str:
    """A condition on `places`: the whole name if any has it, else the names that hold its words."""
    (wanted,) = work.row(f"SELECT coalesce(folded(zone({literal(pickup)})), '')")
    # A number stays whole, so that Terminal 1 is not Terminal 12, and 1-2 is not 12.
    found = re.findall(r"([0-9]+)|([^\W_])", wanted)
    pieces = [f"0*{int(number)}" if number else letter for number, letter in found]
    if not pieces:
        return f"folded(name) = {literal(wanted)}"
    pattern = pieces[0] + "".join(
        _GAP + ("+" if before[-1].isdigit() and piece[-1].isdigit() else "*") + piece
        for before, piece in pairwise(pieces)
    )
    whole = f"folded(name) = {literal(wanted)} OR regexp_full_match(folded(name), '{_GAP}*{pattern}{_GAP}*')"
    if wanted.isdigit() or _busiest(work, whole):
        return whole
    within = f"regexp_matches(folded(name), '(^|{_GAP}){pattern}($|{_GAP})')"
    if names := _busiest(work, within):
        say = work.note if len(names) == 1 else work.warn
        listed = ", ".join(map(repr, names)) + (" and maybe more" if len(names) == _ZONES_SHOWN else "")
        say(f"took {pickup!r} to mean {listed}. If not, give --pickup a whole name.")
    return within


def _busiest(work: Workspace, condition: str) -> list[str]:
    names = work.rows(f"""
        SELECT name FROM places WHERE name IS NOT NULL AND ({condition})
        GROUP BY name ORDER BY sum(trips) DESC, name LIMIT {_ZONES_SHOWN}
    """)
    return [name for (name,) in names]


def _pickup_columns(work: Workspace) -> list[str]:
    return [name for name, *_ in work.rows("DESCRIBE cells") if name.startswith("pickup_")]
