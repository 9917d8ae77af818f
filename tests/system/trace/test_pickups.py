import json

import pytest

from rfifo.errors import UserError
from tests.support.samples.lots import circle, polygon

ZONES = [
    "O'Hare",
    "OHARE",
    "Zürich Flughafen",
    "JFK Airport",
    "LaGuardia Airport",
    "Gate 1",
    "Gate 12",
    "076",
]
BY_NAME = "time,from,fare\n" + "".join(f"2024-03-13 08:15,{zone},{n}\n" for n, zone in enumerate(ZONES, 1))
BY_POSITION = """time,pickup_lat,pickup_lng,fare
2024-03-13 08:15,41.98,-87.9,1
2024-03-13 08:16,41.88,-87.63,2
2024-03-13 08:17,,,3
2024-03-13 08:18,41.999,-87.919,4
"""
CORNERS = [[-87.92, 41.97], [-87.88, 41.97], [-87.9, 42.0], [-87.92, 41.97]]
WKT = f"POLYGON (({', '.join(f'{x} {y}' for x, y in CORNERS)}))"
RING = f"<LinearRing><coordinates>{' '.join(f'{x},{y}' for x, y in CORNERS)}</coordinates></LinearRing>"


@pytest.mark.parametrize(
    ("pickup", "fares"),
    [("o’hare", [1, 2]), ("zurich-flughafen", [3]), ("jfk", [4]), ("gate1", [6]), ("76", [8])],
)
def test_a_name_matches_as_a_person_would_match_it(read, pickup, fares):
    assert [trip.earnings for trip in read(BY_NAME, pickup=pickup).trips] == fares


def test_a_doubtful_name_is_not_taken_in_silence(read):
    assert "'JFK Airport', 'LaGuardia Airport'" in read(BY_NAME, pickup="airport").summary.warnings[0]
    with pytest.raises(UserError, match="Did you mean 'LaGuardia Airport'"):
        read(BY_NAME, pickup="Lagardia Airport")


def test_a_shape_in_any_form(read, save):
    geojson = save(json.dumps({"type": "Polygon", "coordinates": [CORNERS]}), "lot.geojson")
    kml = save(f"<kml><Polygon><outerBoundaryIs>{RING}</outerBoundaryIs></Polygon></kml>", "lot.kml")
    for shape in (WKT, str(geojson), str(kml)):
        trace = read(BY_POSITION, pickup=shape)
        assert ([trip.earnings for trip in trace.trips], trace.summary.skipped) == ([1], {"other_pickup": 3})


@pytest.mark.parametrize(
    ("content", "pickup", "message"),
    [
        (BY_POSITION, "ORD", "coordinates and no zones"),
        (BY_POSITION, "POLYGON ((0 0, 1 0, 1 1, 0 0))", "trips start around 41.98"),
        (BY_POSITION, "missing.kml", "no such file"),
        (BY_NAME, WKT, "--column latitude=NAME"),
    ],
    ids=["name", "elsewhere", "missing", "zones"],
)
def test_a_shape_that_cannot_work_is_explained(read, content, pickup, message):
    with pytest.raises(UserError, match=message):
        read(content, pickup=pickup)


def test_a_shape_with_thousands_of_corners_is_simplified(read, save):
    shape = save(json.dumps(polygon(circle(-87.9, 41.98, 2200))), "airport.geojson")
    trace = read(BY_POSITION, pickup=str(shape))
    assert [trip.earnings for trip in trace.trips] == [1]
    assert "within a metre" in " ".join(trace.summary.notes)
