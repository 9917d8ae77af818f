"""For each alert, series that fire it and series that come close and must not.

Values are in promtool's notation, one a minute: "0+4x40" starts at 0 and adds 4 each minute for 40 minutes.
"""

from dataclasses import dataclass, field

QUEUE = {"job": "rfifo", "queue": "ord"}
JOB = {"job": "rfifo"}
FIRST = {"job": "rfifo", "instance": "a"}


@dataclass(frozen=True)
class Case:
    """The alert is looked at in minute 40. It is silent if there is no `summary`."""

    alert: str
    name: str
    series: dict[str, str]
    summary: str | None = None
    labels: dict[str, str] = field(default_factory=QUEUE.copy)


def on(instance, metric, values, **labels):
    matchers = ", ".join(f'{name}="{text}"' for name, text in {**JOB, "instance": instance, **labels}.items())
    return {f"{metric}{{{matchers}}}": values}


def both(metric, values, **labels):
    return on("a", metric, values, **labels) | on("b", metric, values, **labels)


def queue(metric, values, **labels):
    return both(f"rfifo_{metric}", values, queue="ord", **labels)


def trips(matched, unfulfilled):
    """So many a minute."""
    return queue("trips_total", f"0+{matched}x40", outcome="matched") | queue(
        "trips_total", f"0+{unfulfilled}x40", outcome="unfulfilled"
    )


def matches(quick, slow):
    """So many a minute within 120 s, and between 120 and 180 s."""
    series = queue("match_seconds_count", f"0+{quick + slow}x40")
    for bound, count in (("120.0", quick), ("180.0", quick + slow), ("+Inf", quick + slow)):
        series |= queue("match_seconds_bucket", f"0+{count}x40", le=bound)
    return series


def line(values, equilibrium=300):
    return queue("queue_length", values) | queue("equilibrium_queue_length", f"{equilibrium}x40")


def product(name, matched, unfulfilled, length="50x40", equilibrium=300):
    return (
        queue("product_trips_total", f"0+{matched}x40", product=name, outcome="matched")
        | queue("product_trips_total", f"0+{unfulfilled}x40", product=name, outcome="unfulfilled")
        | queue("product_queue_length", length, product=name)
        | queue("product_equilibrium_queue_length", f"{equilibrium}x40", product=name)
    )


def plan(age, interval=30):
    return queue("plan_age_seconds", age) | queue("plan_interval_seconds", f"{interval}x40")


def replies(instance, status, each_minute, route="/v1/queues/{queue}/trips"):
    return on(instance, "rfifo_http_requests_total", f"0+{each_minute}x40", route=route, status=status)


JUST_RESUMED = queue("queue_paused", "1x37 0x2")
UNFULFILLED, SLOW, GROWS = "RfifoTripsUnfulfilled", "RfifoMatchesSlow", "RfifoLineGrowsWhileTripsUnserved"
GREW = "The line in ord grew by 30 in 15 minutes while trips got no driver."
XL = QUEUE | {"product": "xl"}
ONE_GONE = on("a", "up", "1x30 0x9") | on("b", "up", "1x40")
SERVED = replies("a", 201, 500) | replies("b", 201, 480)

CASES = [
    Case(UNFULFILLED, "four in ten", trips(6, 4), "40% of trips in ord get no driver."),
    Case(UNFULFILLED, "the sample queue's one in six", trips(10, 2)),
    Case(UNFULFILLED, "a few at night, seen by two replicas", trips(0.5, 0.5)),
    Case(UNFULFILLED, "after a pause", trips(0, 12) | JUST_RESUMED),
    Case(
        UNFULFILLED,
        "a small product",
        trips(11, 1) | product("xl", 0, 1),
        "100% of xl trips in ord get no driver.",
        XL,
    ),
    Case(
        UNFULFILLED,
        "once, if the whole queue fails",
        trips(6, 4) | product("xl", 0, 1),
        "40% of trips in ord get no driver.",
    ),
    Case(UNFULFILLED, "a product after a pause", product("xl", 0, 1) | JUST_RESUMED),
    Case(SLOW, "one in five is slow", matches(8, 2), "One match in ten in ord takes over 2m 30s."),
    Case(SLOW, "one in twenty is slow", matches(19, 1)),
    Case(SLOW, "a few at night, seen by two replicas", matches(0, 0.5)),
    Case(SLOW, "after a pause", matches(8, 2) | JUST_RESUMED),
    Case(GROWS, "past its equilibrium", line("400+2x40") | trips(8, 4), GREW),
    Case(GROWS, "with no equilibrium known", queue("queue_length", "400+2x40") | trips(8, 4), GREW),
    Case(GROWS, "filling up to its equilibrium", line("100+2x40") | trips(8, 4)),
    Case(GROWS, "spare drivers, and trips are served", line("400+2x40") | trips(12, 1)),
    Case(GROWS, "long but steady", line("900x40") | trips(8, 4)),
    Case(GROWS, "slight growth, seen by two replicas", line("400+1x40") | trips(8, 4)),
    Case(GROWS, "after a pause", line("400+2x40") | trips(8, 4) | JUST_RESUMED),
    Case(
        GROWS,
        "one product's line",
        line("250x40") | trips(11, 1) | product("xl", 0, 1, "60+2x40", 50),
        GREW.replace("line", "xl line"),
        XL,
    ),
    Case(
        GROWS,
        "each product fills up to its own equilibrium",
        line("400+2x40")
        | trips(8, 4)
        | product("standard", 7, 3, "250x40")
        | product("xl", 1, 1, "150+2x40"),
    ),
    Case(GROWS, "a product after a pause", product("xl", 0, 1, "60+2x40", 50) | JUST_RESUMED),
    Case("RfifoPlanStale", "no plan for a while", plan("0x30 60+60x9"), "The plan of ord is 10m 0s old."),
    Case("RfifoPlanStale", "one plan missed", plan("55x40")),
    Case("RfifoPlanStale", "a queue that plans hourly", plan("0+60x40", interval=3600)),
    Case(
        "RfifoOffersOverdue",
        "nobody sweeps",
        queue("overdue_seconds", "0x37 30 90 150"),
        "An offer or trip in ord is 2m 30s past its deadline.",
    ),
    Case("RfifoOffersOverdue", "a little late, seen by two replicas", queue("overdue_seconds", "1.5x40")),
    Case("RfifoOffersOverdue", "late at one scrape", queue("overdue_seconds", "0x39 30")),
    Case(
        "RfifoQueueInterrupted",
        "Redis drops out every minute",
        queue("outage_seconds_total", "0+3x40"),
        "No replica reached ord for 45s in all.",
    ),
    Case("RfifoQueueInterrupted", "one failover", queue("outage_seconds_total", "0x35 20x4")),
    Case(
        "RfifoQueuePaused",
        "for twenty minutes",
        queue("queue_paused", "0x19 1x20"),
        "ord has been paused for over 15 minutes.",
    ),
    Case("RfifoQueuePaused", "for ten minutes", queue("queue_paused", "0x29 1x10")),
    Case("RfifoServiceDown", "both gone", both("up", "1x37 0x2"), "No replica answers Prometheus.", JOB),
    Case("RfifoServiceDown", "no target", both("up", "1x30 stale"), "No replica answers Prometheus.", {}),
    Case("RfifoServiceDown", "one gone", ONE_GONE),
    Case("RfifoReplicaDown", "one gone", ONE_GONE, "a does not answer Prometheus.", FIRST),
    Case("RfifoReplicaDown", "a restart", on("a", "up", "1x37 0x2") | on("b", "up", "1x40")),
    Case("RfifoReplicaDown", "both gone, which has its own alert", both("up", "0x40")),
    Case(
        "RfifoServerErrors",
        "on one replica",
        SERVED | replies("b", 503, 20),
        "2% of calls fail with a 5xx.",
        JOB,
    ),
    Case("RfifoServerErrors", "a few", SERVED | replies("b", 500, 5)),
    Case("RfifoServerErrors", "callers' mistakes", SERVED | replies("b", 422, 200)),
    Case("RfifoServerErrors", "failed probes", SERVED | replies("b", 503, 200, route="/readyz")),
    Case(
        "RfifoQueueFileInvalid",
        "left broken",
        on("a", "rfifo_queue_file_invalid", "0x35 1x4"),
        "a refuses its queue file, and would not start with it.",
        FIRST,
    ),
    Case("RfifoQueueFileInvalid", "just saved", both("rfifo_queue_file_invalid", "0x39 1")),
    Case(
        "RfifoWebhookBehind",
        "a receiver that is down",
        both("rfifo_webhook_lag_seconds", "0x37 60 120 180", queue="ord"),
        "The webhook of ord is 3m 0s behind.",
    ),
    Case(
        "RfifoWebhookBehind",
        "a receiver's restart",
        both("rfifo_webhook_lag_seconds", "0x39 20", queue="ord"),
    ),
    Case(
        "RfifoWebhookBehind", "seen by two replicas", both("rfifo_webhook_lag_seconds", "6x40", queue="ord")
    ),
    Case(
        "RfifoRedisUnavailable",
        "from one replica",
        on("a", "rfifo_store_up", "1x37 0x2") | on("b", "rfifo_store_up", "1x40"),
        "1 of the replicas can't write to Redis.",
        JOB,
    ),
    Case("RfifoRedisUnavailable", "a failover", both("rfifo_store_up", "1x39 0")),
    Case(
        "RfifoRedisMemoryHigh",
        "nearly full",
        both("rfifo_store_memory_ratio", "0.85x40"),
        "Redis uses 85% of its maxmemory.",
        JOB,
    ),
    Case("RfifoRedisMemoryHigh", "seen by two replicas", both("rfifo_store_memory_ratio", "0.75x40")),
    Case(
        "RfifoRedisUnsafe",
        "set up unsafely",
        both("rfifo_store_unsafe", "1x40"),
        "Redis may evict keys, or keeps no append-only file.",
        JOB,
    ),
    Case("RfifoRedisUnsafe", "mended", both("rfifo_store_unsafe", "1x38 0x1")),
]
