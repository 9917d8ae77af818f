"""A real Prometheus scrapes two replicas under traffic, and answers every shipped query."""

import math
import re
import time

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.support.learning import teach_a_cost
from tests.support.waiting import until
from tests.system.deploy.servers import Prometheus
from tests.system.deploy.shipped import DASHBOARD, PANEL_QUERIES, QUERIES, RULES, SELECTOR, manual_section

VARIABLES = {"$job": "rfifo", "$queue": "watched", "$__rate_interval": "5m"}
LOOP = {"name": "loop", "trips_per_minute": 12, "earnings": 30}
LEFT_IN_LINE = 7
MATCHES = 6


@pytest.fixture(scope="module")
def prometheus(tmp_path_factory, store, replicas):
    """It has seen matches, declines, an unfulfilled trip and an outage of Redis."""
    replicas[0].new_queue(
        "watched",
        patience=2,
        offer_seconds=600,
        drivers_per_minute=10,
        destinations=[LOOP],
        replan_seconds=1,
        products={"xl": {"destinations": [LOOP], "patience": 20}},
    )
    teach_a_cost(replicas[0].queue("watched"), "xl")
    with Prometheus(tmp_path_factory.mktemp("prometheus"), [each.port for each in replicas]) as server:
        _await_scrapes(server, 2)
        _trade([replica.queue("watched") for replica in replicas], server)
        store.stop()
        try:
            assert replicas[0].queue("watched").get().status_code == 503
            until(lambda: server.query('ALERTS{alertname="RfifoRedisUnavailable"}'))
        finally:
            store.start()
        until(lambda: server.values("sum(rfifo_store_up)") == [2])
        _await_scrapes(server, 4)
        yield server


def _await_scrapes(prometheus, count):
    """Until each replica has been read so many more times."""
    scrapes = "count_over_time(rfifo_queue_length{queue='watched'}[1h])"
    before = max(prometheus.values(scrapes), default=0)
    until(lambda: len(prometheus.values(f"{scrapes} >= {before + count}")) == 2, 60)


def _trade(queues, prometheus):
    queues[0].join(*(f"driver-{number}" for number in range(LEFT_IN_LINE + MATCHES)))
    for number, answers in enumerate([["decline", "accept"]] * MATCHES + [["decline", "decline"]]):
        queue = queues[number % 2]
        trip_id = queue.request()["trip_id"]
        for answer in answers:
            queue.answer(queue.trip(trip_id)["offer"], answer)
        _await_scrapes(prometheus, 1)


def filled_in(query):
    for variable, value in VARIABLES.items():
        query = query.replace(variable, value)
    return query


def from_one_replica(query, replica):
    instance = f'instance="127.0.0.1:{replica.port}"'
    return SELECTOR.sub(lambda found: f"{found[1]}{{{instance}, {found[2] or ''}}}", query)


def total(values):
    return sum(value for value in values if not math.isnan(value))


def metrics_under(heading):
    first_cells = re.findall(r"^\| (.*?) \|", manual_section("operate/monitoring.md", heading), re.MULTILINE)
    return re.findall(r"`(\w+)", " ".join(first_cells))


def metrics_from_redis(replica):
    """The manual's list of them, as they are named in queries."""
    listed = set(metrics_under("From Redis"))
    families = text_string_to_metric_families(replica.http.get("/metrics").text)
    return {
        sample.name for family in families for sample in family.samples if {family.name, sample.name} & listed
    }


def check_queries_name_series_that_exist(prometheus):
    variables = [each["query"] for each in DASHBOARD["templating"]["list"]]
    for query in map(filled_in, QUERIES + variables):
        labels = set()
        for selector in SELECTOR.finditer(query):
            series = prometheus.query(selector[0])
            assert series, f"nothing matches {selector[0]}"
            labels.update(*(found for found, _ in series))
        grouped_by = re.findall(r"\w+", " ".join(re.findall(r"\b(?:by|on) \(([^)]*)\)", query)))
        assert set(grouped_by) <= labels, query


def check_every_panel_has_data(prometheus):
    for (title, legend), query in PANEL_QUERIES.items():
        series = [labels for labels, value in prometheus.query(filled_in(query)) if not math.isnan(value)]
        assert series, f"{title} has no line for {legend}"
        assert set(re.findall(r"{{(\w+)}}", legend)) <= series[0].keys(), title


def check_every_rule_is_evaluated(prometheus):
    rules = [rule for group in prometheus.ask("rules")["groups"] for rule in group["rules"]]
    assert {rule["name"]: rule["health"] for rule in rules} == dict.fromkeys(RULES, "ok")


def check_figures_from_redis_are_not_doubled(prometheus, replicas):
    assert prometheus.values("sum(rfifo_queue_length{queue='watched'})") == [2 * LEFT_IN_LINE]
    assert prometheus.values(filled_in(PANEL_QUERIES["Line", "in line"])) == [LEFT_IN_LINE]

    shared, now = metrics_from_redis(replicas[0]), time.time()
    for query in map(filled_in, PANEL_QUERIES.values()):
        if shared & {found[1] for found in SELECTOR.finditer(query)}:
            alone = [total(prometheus.values(from_one_replica(query, each), time=now)) for each in replicas]
            # The replicas are scraped at different moments, so their rates differ a little.
            assert total(prometheus.values(query, time=now)) <= 1.5 * max(alone), query


def test_every_query_finds_its_series_and_counts_them_once(prometheus, replicas):
    # One test, because each process of a parallel run would start a Prometheus of its own.
    check_queries_name_series_that_exist(prometheus)
    check_every_panel_has_data(prometheus)
    check_every_rule_is_evaluated(prometheus)
    check_figures_from_redis_are_not_doubled(prometheus, replicas)


def test_every_query_takes_the_max_of_a_figure_from_redis(replicas):
    """This also covers figures that are zero in the test above."""
    shared = metrics_from_redis(replicas[0])
    uses = [(query, found) for query in QUERIES for found in SELECTOR.finditer(query) if found[1] in shared]
    assert uses
    for query, found in uses:
        assert re.search(r"max by \([\w, ]+\) \((\w+\()?$", query[: found.start()]), f"{found[1]} in {query}"


def test_the_manual_lists_every_metric(replicas):
    served = re.findall(r"^# TYPE (\w+)", replicas[0].http.get("/metrics").text, re.MULTILINE)
    assert sorted(metrics_under("From Redis") + metrics_under("From each replica")) == sorted(served)
