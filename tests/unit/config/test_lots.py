"""Lots as map tools export them, and their geometry."""

import json
import random
from itertools import pairwise

import pytest

from rfifo.config.lot.polygons import Lot, read_lot
from rfifo.config.queue.files import load_queue_file
from rfifo.config.queue.keys import QueueConfig
from rfifo.errors import UserError
from tests.support.in_process import rfifo
from tests.support.samples.lots import BOW_TIE, FLAT, NEXT_DOOR, OHARE, SWAPPED, box, polygon, wkt

EXPORT = {
    "type": "FeatureCollection",
    "name": "Staging",
    "crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}},
    "features": [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": [1, 2]}},
        {"type": "Feature", "geometry": None},
        {"type": "Feature", "id": 7, "properties": {"a": 1}, "geometry": polygon(OHARE) | {"bbox": [0] * 4}},
    ],
}
KML = f"""<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Folder><Placemark><name>Café</name><MultiGeometry>
<Point><coordinates>1,2</coordinates></Point><Polygon><outerBoundaryIs><LinearRing><coordinates>
{" ".join(f"{x}, {y},0" for x, y in OHARE[:-1])}
</coordinates></LinearRing></outerBoundaryIs></Polygon></MultiGeometry></Placemark></Folder></kml>"""


def load(folder, content, lines='lot_file = "lot"'):
    (folder / "lot").write_bytes(content if isinstance(content, bytes) else content.encode())
    (folder / "q.toml").write_text(f"[queues.a]\n{lines}\n")
    return load_queue_file(folder / "q.toml")["a"]


@pytest.mark.parametrize("given", [EXPORT, json.dumps(EXPORT), wkt(OHARE), f"SRID=4326;{wkt(OHARE)}"])
def test_one_polygon_in_any_form_is_stored_as_the_first_release_stores_it(given):
    config = QueueConfig(lot=given)
    assert f'"lot":{json.dumps(polygon(OHARE), separators=(",", ":"))},"away_after' in config.stored_json()
    assert not config.later_keys()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
@pytest.mark.parametrize("text", [KML, json.dumps(EXPORT)], ids=["kml", "geojson"])
def test_a_lot_file_is_read_from_beside_the_queue_file(tmp_path, text, encoding):
    assert load(tmp_path, text.encode(encoding)).lot == Lot(**polygon(OHARE))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (json.dumps(polygon(box(426e3, 4649e3, 427e3, 4650e3))), "projected coordinates"),
        (json.dumps(EXPORT | {"crs": {"properties": {"name": "EPSG:3857"}}}), "its crs is 'EPSG:3857'"),
        (json.dumps(polygon(OHARE[:-1])), "must end with its first position"),
        ('{"type": "FeatureCollection", "features": 3}', "needs a list of features"),
        ('{"type": "Polygon"', "not valid GeoJSON"),
        ("POINT (1 2)", "holds no polygon"),
        ("POLYGON ((1 2, 3", "not valid WKT"),
        ("CURVEPOLYGON (CIRCULARSTRING (0 0, 1 1, 0 0))", "not valid WKT"),
        ("GEOMETRYCOLLECTION (" * 200, "too many collections"),
        ('<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "DOCTYPE"),
        (KML[:-3], "not valid KML"),
        (KML.replace("41.99", "north"), "longitude,latitude pairs"),
        (b"PK\3\4", "KMZ"),
        (" " * 2**21, "export the lot alone"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_lot_file_is_explained(tmp_path, content, message):
    with pytest.raises(UserError, match=rf"queues\.a\.lot_file: 'lot': .*{message}"):
        load(tmp_path, content)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ('lot_file = "gone.kml"', "no such file"),
        ("lot_file = 3", "lot_file: must be the name"),
        (f'lot_file = "lot"\nlot = "{wkt(OHARE)}"', "not both"),
        ('force_lot_move = "yes"', "force_lot_move: must be true or false"),
        (f'[queues.a.lot]\ntype = "Polygon"\ncoordinates = {[OHARE]}\npatience = 3', "lot.patience: .*above"),
        (f'[queues.a.lot]\ntype = "Polygon"\ncoordinates = {[OHARE]}\npatiense = 3', "lot.patiense"),
    ],
)
def test_a_misplaced_key_is_named(tmp_path, lines, message):
    with pytest.raises(UserError, match=message):
        load(tmp_path, KML, lines)


def test_any_polygon_holds_the_positions_that_the_even_odd_rule_gives():
    chance = random.Random(1)
    for _ in range(150):
        corners = [[chance.randint(1, 6), chance.randint(1, 6)] for _ in range(chance.choice([3, 4, 8]))]
        rings = [[*part, part[0]] for part in (corners[:4], corners[4:]) if part]
        lot = Lot(**polygon(*rings))
        for _ in range(30):
            x, y = chance.randint(0, 14) / 2, chance.randint(0, 14) / 2
            edges = [(*a, *b) for ring in rings for a, b in pairwise(ring) if (a[1] > y) != (b[1] > y)]
            crossings = sum(x < x1 + (y - y1) / (y2 - y1) * (x2 - x1) for x1, y1, x2, y2 in edges)
            assert lot.contains(y, x) == crossings % 2
        assert lot.shape.square_meters >= 0


def test_overlapping_parts_are_one_lot():
    lot = read_lot({"type": "MultiPolygon", "coordinates": [[OHARE], [OHARE], [NEXT_DOOR]]})
    assert [lot.contains(41.995, x) for x in (-87.885, -87.875, -87.865)] == [True, False, True]
    assert lot.shape.square_meters == pytest.approx(2 * 828.6 * 1110.7, rel=1e-3)


# The lengths of a degree on WGS 84, in metres.
@pytest.mark.parametrize(("latitude", "east", "north"), [(0, 111_320, 110_574), (-75, 28_902, 111_618)])
def test_metres_are_right_at_any_latitude_and_across_the_180th_meridian(latitude, east, north):
    shape = Lot(**polygon(box(179.995, latitude - 0.005, -179.995, latitude + 0.005))).shape
    assert [shape.contains(latitude, x) for x in (179.999, -179.999, 0)] == [True, True, False]
    assert shape.square_meters == pytest.approx(east * north / 100**2, rel=1e-3)
    for at in ((latitude, -179.995 + 25 / east), (latitude + 0.005 + 25 / north, 180)):
        assert [shape.edge_is_within(meters, *at) for meters in (24.9, 25.1)] == [False, True]


@pytest.mark.parametrize(
    ("rings", "message"),
    [
        ([BOW_TIE], "crosses itself"),
        ([FLAT], "has no area"),
        ([[OHARE[0]] * 4], "has no area"),
        ([OHARE, NEXT_DOOR], "a hole overlaps"),
        ([SWAPPED], "latitude first"),
        ([box(51.47, -0.46, 51.48, -0.45)], "latitude first"),
        ([box(-23.44, -46.48, -23.43, -46.47)], "latitude first"),
        ([box(-34.82, -58.54, -34.81, -58.53)], "latitude first"),
    ],
)
def test_a_doubtful_lot_loads_with_a_warning(rings, message):
    config = QueueConfig(lot=polygon(*rings), away_after_seconds=60)
    (warning,) = config.warnings()
    assert message in warning
    assert not config.lot.shape.edge_is_within(25, 10, 10)


@pytest.mark.parametrize(
    "keys",
    [
        {"lot": {"type": "MultiPolygon", "coordinates": [[OHARE], [NEXT_DOOR]]}},
        {"lot_margin_meters": 0},
        {"earnings_step": 100_001},
        {"driver_cost_per_hour": 1e9},
        {"destinations": [{"name": "a", "trips_per_minute": 1, "earnings": 100_001}]},
    ],
)
def test_what_the_first_release_cannot_read_is_a_later_key(keys):
    config = QueueConfig(**keys)
    assert config.later_keys() == keys.keys()
    assert QueueConfig.model_validate_json(config.stored_json()) == config


def test_plan_prints_the_lot_and_each_product(tmp_path):
    load(tmp_path, KML, 'lot_file = "lot"\n[queues.a.products.xl]')
    result = rfifo("plan", tmp_path / "q.toml")
    assert "Lot: 920," in result.stdout
    assert "latitude 41.99500, longitude -87.88500" in result.stdout
    assert "Product xl" in result.stdout
    assert "away_after_seconds is 0" in result.stderr
