"""The sample queue, and trips drawn from it."""

from rfifo.config.queue.files import load_one_queue

SAMPLE = load_one_queue(None)[1]
SAMPLE_RULES = SAMPLE.model_dump(include={"destinations", "drivers_per_minute"})


def drawn_destinations(rng, count):
    return rng.choices(SAMPLE.destinations, [each.trips_per_minute for each in SAMPLE.destinations], k=count)
