"""What a receiver's status and headers ask of the sender."""

import math
import time
from email.utils import formatdate

import pytest

from rfifo.service.webhooks.answer import read_answer

SENT = "Sun, 06 Nov 1994 08:49:30 GMT"


@pytest.mark.parametrize(
    ("asked", "seconds"),
    [
        *[("5", 5), (" 0.5 ", 0.5), ("0", 0), ("3600", 60), ("9" * 400, 60)],
        ("Sun, 06 Nov 1994 08:49:37 GMT", 7),
        ("Sunday, 06-Nov-94 08:49:37 GMT", 7),
        ("Sun Nov  6 08:49:37 1994", 7),
        ("Sun, 06 Nov 1994 08:49:00 GMT", 0),
        ("Fri, 31 Dec 9999 23:59:59 GMT", 60),
        *[
            (nonsense, 0)
            for nonsense in ("", "-5", "inf", "nan", "²", "5, 6", "Sun, 99 Nov 1994 08:49:37 GMT")
        ],
    ],
)
def test_retry_after_is_read_by_the_receivers_clock_up_to_the_cap(asked, seconds):
    assert read_answer(429, {"Retry-After": asked, "Date": SENT}) == (False, seconds)


def test_a_date_is_read_by_our_clock_when_the_receiver_gives_none():
    asked = formatdate(time.time() + 40, usegmt=True)
    assert 20 < read_answer(503, {"Retry-After": asked}).wait_seconds <= 40


@pytest.mark.parametrize(
    ("status", "answer"),
    [(204, (True, 0)), (307, (False, 0)), (413, (False, 0)), (410, (False, math.inf)), (504, (False, 5))],
)
def test_only_a_receiver_that_is_overloaded_or_gone_holds_other_queues_back(status, answer):
    assert read_answer(status, {"Retry-After": "5"}) == answer
