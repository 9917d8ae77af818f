"""The fullest report, with wide amounts, in Chromium: on paper, on a phone and with large text."""

import re
import subprocess

import pytest

from rfifo.report import write_report
from rfifo.simulation import CONTENDERS, Scenario
from rfifo.simulation.results.result import pooled
from rfifo.simulation.surge import Recovery
from tests.support.pages.accessibility import assert_accessible
from tests.support.pages.browser import chromium
from tests.support.programs import need_program
from tests.support.samples.results import MINUTES, result

browser = pytest.fixture(scope="module")(chromium)

_A4_POINTS = 595
_SMALLEST_TEXT_IN_CHARTS = """() => Math.min(
  ...[...document.querySelectorAll("figure text")].map((text) => text.getBoundingClientRect().height)
)"""


@pytest.fixture(scope="module")
def report(small, tmp_path_factory):
    hours = {8: {"minutes": 60, "trips": 180, "matched": 120, "length": 2400, "match_seconds": 1800}}
    hours[8] |= {"drivers": 120, "payoff": 1e7}
    extras = {"payoff_sd_within_hour": 1234.0, "recovery": Recovery(2.0, 1.5), "hourly_totals": hours}
    results = {
        contender: pooled([result(pay=pay, spread=9999, wait=101 + number, **extras) for pay in (1e5, 2e5)])
        for number, contender in enumerate(CONTENDERS)
    }
    path = tmp_path_factory.mktemp("report") / "report.html"
    scenario = Scenario(small, MINUTES, day=True, surge=2)
    write_report(path, "trips_from_the_international_airport_in_march.csv", scenario, results)
    return path


@pytest.fixture
def page(browser, report):
    page = browser.new_page()
    page.goto(report.as_uri())
    yield page
    page.close()


def test_every_mechanism_and_column_is_explained(page):
    terms = set(page.locator("dt").all_text_contents())
    named = page.locator("table:has(+ dl) th").all_text_contents()
    assert set(named) - terms == {"Mechanism"}
    assert set(CONTENDERS.values()) < set(named)


def test_the_warning_about_theorys_drivers_stands_under_the_verdict(page):
    assert "foresee no swings" in page.locator(".verdict + .warnings").inner_text()


def test_it_prints_whole_on_a4(page, tmp_path):
    pdftotext, pdf = need_program("pdftotext"), tmp_path / "report.pdf"
    page.pdf(path=pdf, format="A4")
    boxes = subprocess.run([pdftotext, "-bbox", pdf, "-"], capture_output=True, text=True, check=True).stdout
    printed = re.findall(r'xMax="([\d.]+)"[^>]*>(.*?)</word>', boxes)
    cells = page.locator("td").all_inner_texts()
    assert {word for cell in cells for word in cell.split()} <= {word for _, word in printed}
    assert {"101.0", "106.0"} < {word for _, word in printed}
    assert max(float(right) for right, _ in printed) < _A4_POINTS - 30


@pytest.mark.parametrize(
    ("width", "text_size"), [(320, "100%"), (375, "200%"), (820, "100%"), (1280, "200%")]
)
def test_it_reads_without_scrolling_sideways(page, width, text_size):
    page.set_viewport_size({"width": width, "height": 700})
    page.evaluate("(size) => { document.documentElement.style.fontSize = size }", text_size)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate(_SMALLEST_TEXT_IN_CHARTS) >= 10
    assert_accessible(page)
