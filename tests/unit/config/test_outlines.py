"""Outlines as airports and cities publish them: in Esri JSON, with measures, and in great detail."""

import json

import pytest

from rfifo.config.lot import Lot, read_lot
from rfifo.config.queue import QueueConfig
from rfifo.errors import UserError
from tests.support.in_process import rfifo
from tests.support.samples.lots import NEXT_DOOR, OHARE, box, circle, polygon, wkt
from tests.unit.config.test_lots import load

IN_WEB_MERCATOR = box(-9783870.05, 5159481.62, -9782756.85, 5160979.44)
DETAILED = circle(-87.9, 41.98, 2200)


@pytest.mark.parametrize(
    "given",
    [
        {
            "spatialReference": {"wkid": 4326},
            "features": [{"attributes": {}, "geometry": {"rings": [OHARE]}}],
        },
        {"attributes": {}, "geometry": {"rings": [OHARE[::-1]]}},
        {"hasM": True, "rings": [[[x, y, None] for x, y in OHARE]]},
        {"rings": [IN_WEB_MERCATOR], "spatialReference": {"wkid": 102100, "latestWkid": 3857}},
        polygon([[x, y, 200, measure] for measure, (x, y) in enumerate(OHARE)]),
    ],
    ids=["features", "feature", "measures", "web mercator", "geojson with four numbers"],
)
def test_each_form_is_the_same_lot(tmp_path, given):
    config = load(tmp_path, json.dumps(given))
    assert config.lot.shape.square_meters == pytest.approx(920_322, rel=1e-4)
    assert config.lot.shape.centre == pytest.approx((41.995, -87.885))
    assert not config.later_keys()


def test_esri_rings_are_sorted_into_parts_and_holes():
    lot = read_lot({"rings": [box(-87.886, 41.994, -87.884, 41.996), NEXT_DOOR, OHARE]})
    assert [lot.contains(41.995, x) for x in (-87.889, -87.885, -87.875, -87.865)] == [
        True,
        False,
        False,
        True,
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (json.dumps({"rings": [OHARE], "spatialReference": {"wkid": 3435}}), "its crs is '3435'"),
        (json.dumps({"features": [{"geometry": {"x": 1, "y": 2}}]}), "holds no polygon"),
        (json.dumps({"rings": [[[1, 2], ["north", 3]]]}), "not valid Esri JSON"),
        (json.dumps({"features": 3}), "not valid Esri JSON"),
        (json.dumps({"geometry": {"curveRings": []}}), "has curves"),
        (json.dumps({"rings": [OHARE] * 101}), "export the lot alone"),
        (json.dumps(polygon(DETAILED[:-1])), "must end with its first position"),
        (json.dumps(polygon([[n / 1e3, n % 2 / 1e3] for n in (*range(1500), 0)])), "at most 1000"),
        ("```json\n{}\n```", "Markdown fence"),
        ("", "is empty"),
    ],
    ids=lambda value: value[:20],
)
def test_an_outline_that_cannot_be_used_is_explained(tmp_path, content, message):
    with pytest.raises(UserError, match=message):
        load(tmp_path, content)


@pytest.mark.parametrize("lines", ['lot_file = "lot"', f'lot = "{wkt(DETAILED)}"'], ids=["file", "inline"])
def test_a_detailed_outline_is_simplified_to_within_a_metre(tmp_path, lines):
    config = load(tmp_path, json.dumps(polygon(DETAILED)), lines)
    assert all(config.lot.shape.edge_is_within(1, y, x) for x, y in DETAILED)
    assert QueueConfig.model_validate_json(config.stored_json()) == config
    assert "has 2,201 positions, and was simplified" in rfifo("plan", tmp_path / "q.toml").stderr


def test_many_detailed_parts_are_simplified_too():
    notes = []
    parts = [[circle(-87.9 + n / 10, 41.98, 900)] for n in range(12)]
    lot = read_lot({"type": "MultiPolygon", "coordinates": parts}, notes.append)
    assert (len(lot.polygons), len(notes)) == (12, 1)


def test_an_outline_that_fits_is_kept_as_it_is(tmp_path):
    ring = circle(-87.9, 41.98, 999)
    assert load(tmp_path, json.dumps(polygon(ring))).lot == Lot(**polygon(ring))


def test_wkt_may_have_no_break_spaces():
    assert read_lot(wkt(OHARE).replace(" ", "\N{NO-BREAK SPACE}")) == Lot(**polygon(OHARE))
