"""The sample queue, and trips drawn from it."""

from rfifo.config.queue.files import SAMPLE_FILE, load_queue_file

SAMPLE = load_queue_file(SAMPLE_FILE)["ord"]
SAMPLE_RULES = SAMPLE.model_dump(include={"destinations", "drivers_per_minute"})


def drawn_destinations(rng, count):
    return rng.choices(SAMPLE.destinations, [each.trips_per_minute for each in SAMPLE.destinations], k=count)
