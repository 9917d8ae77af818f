"""Holds the exported tables to what the store says."""

from collections import Counter

from rfifo.archive.period import ALL_TIME
from rfifo.export.sources.record import Batch, Record
from rfifo.export.tables.all import TABLES
from tests.support.history.copying import as_served


async def exports_agree(queue):
    warnings, batch = [], Batch(as_served(queue.logged), "nothing")
    record = Record(lambda: iter([batch]), ALL_TIME, warnings.append)
    trips, stays = (list(TABLES[name](record, None).rows()) for name in ("trips", "stays"))
    assert not warnings or queue.counts["backup_restored"]
    assert len(trips) == queue.counts["trip_requested"]
    for rows in (trips, stays):
        assert sum(row["offers"] for row in rows) == queue.counts["offer_made"]

    latest = {row["trip_id"]: row for row in trips}
    for trip_id in latest.keys() & queue.trip_ids:
        trip, row = await queue.trip(trip_id), latest[trip_id]
        assert (row["outcome"], row["driver_id"]) == (trip["status"], trip["driver_id"])
        assert all(row[name] == trip[name] for name in ("pickup_zone", "cancel_reason"))
        assert bool(row["completed_at"]) == bool(trip["completed_at"])
        assert trip["earnings"] == row["earnings" if row["final_earnings"] is None else "final_earnings"]
    waiting = [row["driver_id"] for row in stays if row["outcome"] == "waiting"]
    assert sorted(waiting) == sorted(await queue.line())
    assert not any(
        row["partial"] or (row["payoff"] is None) != (row["outcome"] == "waiting") for row in stays
    )
    assert _matches(stays) == _matches(trips)


def _matches(rows):
    matched = (row for row in rows if row["outcome"] == "matched")
    return Counter((row["trip_id"], row["driver_id"], row["net_earnings"]) for row in matched)
