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


def traffic(matched, unfulfilled, length="200x40", *, abandoned=0, released=0, departures=0, **product):
    """So many a minute, in the queue or in one `product`. Drivers' arrivals follow from the rest."""
    prefix = "product_" if product else ""
    series = queue(f"{prefix}queue_length", length, **product)
    for outcome, count in (("matched", matched), ("unfulfilled", unfulfilled), ("released", released)):
        series |= queue(f"{prefix}trips_total", f"0+{count}x40", outcome=outcome, **product)
    for name, count in (("abandoned_trips", abandoned), ("driver_departures", departures)):
        series |= queue(f"{prefix}{name}_total", f"0+{count}x40", **product)
    return series


def matches(quick, slow):
    """So many a minute within 120 s, and between 120 and 180 s."""
    series = queue("match_seconds_count", f"0+{quick + slow}x40")
    for bound, count in (("120.0", quick), ("180.0", quick + slow), ("+Inf", quick + slow)):
        series |= queue("match_seconds_bucket", f"0+{count}x40", le=bound)
    return series


def costs(learned, product="xl"):
    series = queue("configured_cost_per_hour", "20x40", product=product)
    return series | (queue("learned_cost_per_hour", learned, product=product) if learned else {})


def plan(age, interval=30):
    return queue("plan_age_seconds", age) | queue("plan_interval_seconds", f"{interval}x40")


def archive(lag, interval=60):
    return queue("archive_lag_seconds", lag) | both("rfifo_archive_interval_seconds", f"{interval}x40")


def replies(instance, status, each_minute, route="/v1/queues/{queue}/trips"):
    return on(instance, "rfifo_http_requests_total", f"0+{each_minute}x40", route=route, status=status)


JUST_RESUMED = queue("queue_paused", "1x37 0x2")
UNFULFILLED, SLOW, GROWS = "RfifoTripsUnfulfilled", "RfifoMatchesSlow", "RfifoLineGrowsWhileTripsUnserved"
SHORT, COST = "RfifoDriversShort", "RfifoDriverCostOff"
STALLED = "Drivers wait in ord, but only {} trips get one."
COST_OFF = "Drivers of xl trips in ord answer as if their time were worth {} times driver_cost_per_hour."
XL = QUEUE | {"product": "xl"}
ONE_GONE = on("a", "up", "1x30 0x9") | on("b", "up", "1x40")
SERVED = replies("a", 201, 500) | replies("b", 201, 480)

CASES = [
    Case(UNFULFILLED, "four in ten", traffic(6, 4), "40% of trips in ord get no driver."),
    Case(UNFULFILLED, "riders who give up", traffic(6, 0, abandoned=4), "40% of trips in ord get no driver."),
    Case(
        UNFULFILLED, "a line that only grows", traffic(6, 4, "200+3x40"), "40% of trips in ord get no driver."
    ),
    Case(UNFULFILLED, "a line that refills", traffic(6, 4, "10+3x40")),
    Case(UNFULFILLED, "the sample queue's one in six", traffic(10, 2)),
    Case(UNFULFILLED, "a few at night, seen by two replicas", traffic(0.5, 0.5)),
    Case(UNFULFILLED, "after a pause", traffic(0, 12) | JUST_RESUMED),
    Case(
        UNFULFILLED,
        "a small product",
        traffic(11, 1) | traffic(0, 1, product="xl"),
        "100% of xl trips in ord get no driver.",
        XL,
    ),
    Case(
        UNFULFILLED,
        "once, if a product fails the whole queue",
        traffic(6, 4) | traffic(0, 4, product="xl"),
        "100% of xl trips in ord get no driver.",
        XL,
    ),
    Case(UNFULFILLED, "a product after a pause", traffic(0, 1, product="xl") | JUST_RESUMED),
    Case(SLOW, "one in five is slow", matches(8, 2), "One match in ten in ord takes over 2m 30s."),
    Case(SLOW, "one in twenty is slow", matches(19, 1)),
    Case(SLOW, "a few at night, seen by two replicas", matches(0, 0.5)),
    Case(SLOW, "after a pause", matches(8, 2) | JUST_RESUMED),
    Case(GROWS, "drivers pile up", traffic(3, 9, "100+7x40"), STALLED.format("25% of")),
    Case(GROWS, "riders give up", traffic(0, 0, "100+10x40", abandoned=12), STALLED.format("0% of")),
    Case(GROWS, "drivers leave as they come", traffic(3, 9, "40x40", departures=7), STALLED.format("25% of")),
    Case(GROWS, "no more drivers come", traffic(3, 9, "900x40"), STALLED.format("25% of")),
    Case(GROWS, "drivers back out", traffic(10, 12, released=10), STALLED.format("0% of")),
    Case(GROWS, "most trips are served", traffic(8, 4, "400+20x40")),
    Case(
        GROWS,
        "matches climb as an empty line fills",
        traffic(0, 9, "0x29 8+8x10") | queue("trips_total", "0x35 1 3 6 11 18", outcome="matched"),
    ),
    Case(GROWS, "drivers are short", traffic(3, 9, "40x40")),
    Case(GROWS, "nobody is in line", traffic(0, 12, "0x40")),
    Case(GROWS, "a few at night, seen by two replicas", traffic(0, 0.5, "600x40")),
    Case(GROWS, "after a pause", traffic(3, 9, "100+7x40") | JUST_RESUMED),
    Case(
        GROWS,
        "one product's line",
        traffic(11, 1) | traffic(0, 1, "50x40", product="xl"),
        STALLED.format("0% of xl"),
        XL,
    ),
    Case(
        GROWS,
        "one product has no drivers, and the other too many",
        traffic(4, 12, "200+6x40")
        | traffic(4, 0, "200+6x40", product="standard")
        | traffic(0, 12, "0x40", product="xl"),
    ),
    Case(GROWS, "a product after a pause", traffic(0, 1, "50x40", product="xl") | JUST_RESUMED),
    Case(
        SHORT,
        "a driver for four trips",
        traffic(3, 9, "40x40"),
        "Too few drivers come to ord, and 75% of trips get none.",
    ),
    Case(
        SHORT,
        "of one product",
        traffic(11, 1) | traffic(0, 1, "0x40", product="xl"),
        "Too few drivers come to ord, and 100% of xl trips get none.",
        XL,
    ),
    Case(SHORT, "the sample queue's one in six", traffic(10, 2)),
    Case(SHORT, "a long line makes up for them", traffic(12, 0, "600-10x40")),
    Case(SHORT, "they keep away from a stalled line", traffic(0, 12)),
    Case(SHORT, "after a pause", traffic(3, 9, "40x40") | JUST_RESUMED),
    Case(COST, "set too low", costs("60x40"), COST_OFF.format(3), XL),
    Case(COST, "set too high", costs("5x40"), COST_OFF.format(0.25), XL),
    Case(
        COST,
        "too high with no products",
        costs("5x40", "standard"),
        COST_OFF.format(0.25).replace("xl", "standard"),
        XL | {"product": "standard"},
    ),
    Case(COST, "drivers hold out for another product", costs("5x40", "standard") | costs(None)),
    Case(COST, "within a factor of two, seen by two replicas", costs("35x40")),
    Case(COST, "for a few minutes", costs("35x30 45x9")),
    Case(COST, "none is learned yet", costs(None)),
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
    *(
        Case(
            "RfifoQueuePaused",
            f"with close {closed} and freeze {frozen}",
            queue("queue_paused", "0x19 1x20")
            | queue("queue_closed", f"0x29 {closed}x10")
            | queue("queue_frozen", f"0x29 {frozen}x10"),
            "ord has been paused for over 15 minutes."
            + " No driver can join." * closed
            + " Absent drivers keep their places." * frozen,
        )
        for closed in (0, 1)
        for frozen in (0, 1)
    ),
    Case(
        "RfifoArchiveBehind",
        "a store that is down",
        archive("0x25 60+60x14"),
        "The archive of ord is 15m 0s behind.",
    ),
    Case("RfifoArchiveBehind", "a store's restart", archive("0x35 60+60x4")),
    Case("RfifoArchiveBehind", "hourly copies", archive("0+60x40", interval=3600)),
    Case("RfifoArchiveBehind", "a long log that is copied for the first time", archive("_x38 64800 30000")),
    *(
        Case(
            "RfifoArchiveBroken",
            counter,
            queue(f"archive_{counter}_total", "0x35 1x4"),
            "The archive of ord has a new gap or fork.",
        )
        for counter in ("trimmed_events", "forks")
    ),
    Case("RfifoArchiveBroken", "an old fork", queue("archive_forks_total", "0x9 1x30")),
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
        "RfifoQueueFileDiffers",
        "a replica with an older file came and went",
        on("a", "rfifo_queue_file_differs", "0x30 1x9", queue="ord")
        | on("b", "rfifo_queue_file_differs", "_x30 0 0 stale", queue="ord"),
        "The rules of ord differ from the queue file of 1 of the replicas.",
    ),
    Case("RfifoQueueFileDiffers", "a new file on its way round", queue("queue_file_differs", "0x36 1x3")),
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
