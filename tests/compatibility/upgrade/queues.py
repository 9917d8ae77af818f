"""Queues as the release knew them. Nothing here may use a key that the release lacks."""

import tomli_w

LOT = {
    "type": "Polygon",
    "coordinates": [[[-87.89, 41.99], [-87.88, 41.99], [-87.88, 42.0], [-87.89, 42.0], [-87.89, 41.99]]],
}
INSIDE = {"latitude": 41.995, "longitude": -87.885}
OUTSIDE = {"latitude": 41.9, "longitude": -87.7}
FIGURES = {
    "drivers_per_minute": 5.0,
    "destinations": [
        {"name": "suburbs", "trips_per_minute": 1.0, "earnings": 90.0, "duration_minutes": 45.0},
        {"name": "loop", "trips_per_minute": 6.0, "earnings": 39.5, "duration_minutes": 43.5},
    ],
}


def queue_file(folder, **queues):
    file = folder / "queues.toml"
    file.write_text(tomli_w.dumps({"queues": queues}))
    return file
