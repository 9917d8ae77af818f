"""Steering amid honest traffic."""

import pytest

from rfifo.audit.auditor import audit
from tests.support.history.airport_day import AirportDay, Habits
from tests.support.history.steering import FAVOURITE, by_cancels


@pytest.mark.parametrize("is_steered", [False, True])
async def test_only_the_favourite_is_named_in_a_day(store, is_steered):
    habits = Habits(overlap=True, has_xl=True, barred=1, relayed=True)
    # Its first bin is as large as a larger airport's.
    queue = await store.queue(**habits.rules() | {"bins": [[1, 12], [13, 30]]})
    day = AirportDay(queue, habits, seed=0)
    if is_steered:
        day.favour(FAVOURITE, by_cancels)
    findings = audit(await day.play(24))
    assert findings.violations == []
    assert [each.driver_id for each in findings.favoured] == [FAVOURITE] * is_steered
