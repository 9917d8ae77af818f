"""Lots to test with."""

import math


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def polygon(*rings):
    return {"type": "Polygon", "coordinates": list(rings)}


def wkt(ring):
    return f"POLYGON (({', '.join(f'{x} {y}' for x, y in ring)}))"


OHARE = box(-87.89, 41.99, -87.88, 42.0)
NEXT_DOOR = box(-87.87, 41.99, -87.86, 42.0)
SWAPPED = [position[::-1] for position in OHARE]
BOW_TIE = [OHARE[index] for index in (0, 2, 1, 3, 0)]
FLAT = [[-87.89, 41.99], [-87.88, 42.0], [-87.87, 42.01], [-87.89, 41.99]]


def circle(longitude, latitude, corners, radius=0.01):
    turns = (math.tau * n / corners for n in (*range(corners), 0))
    return [[longitude + radius * math.cos(turn), latitude + radius * math.sin(turn)] for turn in turns]
