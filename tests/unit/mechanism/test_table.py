from typing import get_args

from rfifo.audit.model import mechanisms as audited
from rfifo.dispatch.mechanism.economy import Mechanism
from rfifo.dispatch.mechanism.table import MECHANISMS
from rfifo.report.figure import COLOURS, SIMULATED_STROKES, STROKES
from rfifo.simulation import CONTENDERS
from rfifo.simulation.comparison.mechanisms import ACCOUNTS


def test_every_mechanism_that_a_queue_may_name_has_a_row():
    assert set(MECHANISMS) == set(get_args(Mechanism))


def test_the_audit_knows_each_mechanism():
    assert set(audited.MECHANISMS) == set(MECHANISMS)


def test_the_report_can_draw_and_explain_each_mechanism():
    assert set(SIMULATED_STROKES) == set(ACCOUNTS) == set(CONTENDERS)
    assert set(COLOURS) == {"first_best", *CONTENDERS}
    assert set(STROKES) == {"first_best", *MECHANISMS}
