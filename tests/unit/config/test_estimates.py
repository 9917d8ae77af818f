import pytest

from rfifo.config.live.estimates import Estimates, level_of
from rfifo.config.live.plan import configured_plan, plan_change
from rfifo.config.queue.keys import QueueConfig

LOOP = {"name": "loop", "trips_per_minute": 6.0, "earnings": 25.37}
CONFIG = QueueConfig(destinations=[LOOP], drivers_per_minute=5.0)


def after(minutes, seen_each_minute, config=CONFIG):
    estimates = Estimates()
    for _ in range(minutes):
        estimates = estimates.updated(config, seen_each_minute, 1.0)
    return estimates


def test_traffic_as_configured_leaves_the_rates_alone():
    estimates = after(100, {"25": 6, "drivers": 5})
    assert sum(rate for _, rate in estimates.demand(CONFIG)) == pytest.approx(6)
    assert estimates.driver_rate(CONFIG) == pytest.approx(5)


def test_the_configured_figures_count_as_one_half_life_and_fade():
    # After one half-life they weigh 15 minutes, and the traffic since weighs 15 / ln 2.
    share = 15 / (15 + 15 / 0.693147)
    assert after(30, {"drivers": 10}).driver_rate(CONFIG) == pytest.approx(5 * share + 10 * (1 - share))
    assert dict(after(600, {"40": 2}).demand(CONFIG)) == pytest.approx({25.37: 0, 40: 2})


def test_a_huge_fare_counts_as_five_medians():
    assert max(worth for worth, _ in after(1, {"9000": 1}).demand(CONFIG)) == 126


def test_configured_figures_are_neither_rounded_nor_capped():
    config = CONFIG.changed(
        destinations=[LOOP, {"name": "far", "trips_per_minute": 0.01, "earnings": 9000.5}]
    )
    assert [each.min_net_earnings for each in configured_plan(config).bins] == [9000.5, 25.37]
    assert plan_change(config, after(1, {"25": 6}, config), 2).plan.bins[0].min_net_earnings == 9000.5


def test_callers_cannot_grow_the_estimates_without_bound():
    estimates = after(1, {str(level): 1 for level in range(50_000)})
    assert len(estimates.requests) <= 1000
    assert sum(count for _, count in estimates.requests) == pytest.approx(50_000, rel=0.02)


def test_a_losing_trip_has_no_level():
    assert (level_of(-0.2, CONFIG), level_of(7.4, CONFIG.changed(earnings_step=0.5))) == (None, 15)


def test_a_plan_says_where_it_came_from():
    seen = after(5, {"40": 9})
    sources = [CONFIG, CONFIG.changed(live=False), CONFIG.changed(bins=[[1, 1], [181, 360]])]
    plans = [plan_change(config, seen, 2).plan for config in sources]
    assert [plan.source for plan in plans] == ["live", "configured", "pinned"]
    assert plans[1].trips_per_minute == 6
    assert [(each.first, each.last) for each in plans[2].bins] == [(1, 1), (181, 360)]
