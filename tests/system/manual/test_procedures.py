"""The manual's steps for moving in, and for an outage of heartbeats, run as they are printed."""

import json
import re
import subprocess
from datetime import UTC, datetime, timedelta

from tests.support.history.every_event import INSIDE, LOT, OUTSIDE
from tests.support.programs import ROOT, environment, need_program
from tests.support.service import refusal, token
from tests.support.waiting import until


def blocks(page, language):
    text = (ROOT / "docs/operate" / page).read_text()
    return re.findall(rf"^ +```{language}\n(.*?)^ +```", text, re.DOTALL | re.MULTILINE)


def shell(service, queue, folder, **more):
    need_program("curl")
    variables = environment(
        QUEUE=service.url + queue.path, TOKEN=token("operator", "olga"), no_proxy="*", **more
    )
    return lambda block: subprocess.check_output(["sh", "-ec", block], cwd=folder, env=variables, timeout=60)


def test_a_line_moves_in_with_no_place_lost(guarded, tmp_path):
    queue = guarded.new_queue(mechanism="strict_fifo", lot=LOT, away_after_seconds=600)
    run, (close, bring_in, resume) = shell(guarded, queue, tmp_path), blocks("moving-in.md", "sh")
    (shown,) = json.loads(*blocks("moving-in.md", "json"))["items"]
    start = datetime.now(UTC) - timedelta(hours=1)
    line = [f"d{number}" for number in range(503)]
    items = [
        shown | {"driver_id": each, "joined_at": (start + timedelta(seconds=number)).isoformat()}
        for number, each in enumerate(line)
    ]
    for name, part in (("line-01.json", items[:500]), ("line-02.json", items[500:])):
        (tmp_path / name).write_text(json.dumps({"items": part}))

    run(close)
    assert refusal(queue.post("/drivers/early/join", **INSIDE))[1] == "queue_closed"
    assert b'"code"' not in run(bring_in)
    assert queue.join("d7", **INSIDE)["position"] == 8
    run(resume)
    queue.join("new", **INSIDE)
    assert queue.line() == [*line, "new"]
    assert queue.request()["offer"]["driver_id"] == "d7"


def test_a_line_comes_back_after_an_outage_of_heartbeats(guarded, tmp_path):
    queue = guarded.new_queue(mechanism="strict_fifo", lot=LOT, grace_seconds=0)
    since = (datetime.now(UTC) - timedelta(minutes=1)).strftime("%Y-%m-%dT%H:%M:%SZ")
    run, (freeze, trial, restore, resume) = (
        shell(guarded, queue, tmp_path, SINCE=since),
        blocks("runbook.md", "sh"),
    )
    queue.join("ann", "bob", "cy", **INSIDE)
    queue.post("/heartbeats", items=[{"driver_id": each, **OUTSIDE} for each in ("ann", "bob")])
    until(lambda: queue.line() == ["cy"])

    run(freeze)
    queue.join("bob", **INSIDE)
    assert (json.loads(run(trial))["restored_count"], queue.line()) == (2, ["cy", "bob"])
    run(trial + restore)
    queue.post("/drivers/ann/heartbeat", **INSIDE)
    run(resume)
    assert queue.line() == ["ann", "bob", "cy"]
    assert queue.request()["offer"]["driver_id"] == "ann"
