from typing import get_args

from rfifo.dispatch.mechanism.economy import Mechanism
from rfifo.dispatch.mechanism.table import MECHANISMS


def test_every_mechanism_that_a_queue_may_name_has_a_row():
    assert set(MECHANISMS) == set(get_args(Mechanism))
