"""A day at the airport, from the cut-over to an outage of the heartbeats. day/play.py is its story."""

import json
import shutil
from pathlib import Path

from tests.long.clients.tools import generate_python_client, run
from tests.support.history.copying import archived_events
from tests.support.in_process import rfifo
from tests.support.servers.receiver import Receiver, as_sent
from tests.support.service import SECRET, Service, token
from tests.support.waiting import until

DRIVERS = [f"{'car' if number % 2 else 'van'}-{number}" for number in range(24)]
TOKENS = {
    **{role: token(role, f"the-{role}") for role in ("operator", "platform", "viewer", "rider")},
    **{name: token("driver", name, products=["xl"] if "van" in name else []) for name in DRIVERS},
}


def test_a_whole_day_ends_with_every_place_right_and_a_clean_audit(tmp_path):
    python, archive = generate_python_client(tmp_path), tmp_path / "archive"
    shutil.copytree(Path(__file__).with_name("day"), tmp_path, dirs_exist_ok=True)
    # The day is played in seconds, so its people call faster than real ones may.
    settings = {"auth_secret": SECRET, "rate_burst": 1000, "archive": archive, "archive_seconds": 0.5}
    with Receiver() as receiver, Service(tmp_path, **settings, **receiver.settings) as service:
        expected = json.loads(run(tmp_path, python, "play.py", service.url, "day", json.dumps(TOKENS)))

        queue = service.queue("day")
        assert queue.line() == expected["line"]
        log = until(lambda: (events := queue.events()) == archived_events(archive, "day") and events, 30, 0.2)
        until(lambda: receiver.events("day") == as_sent(log), 30, 0.2)
        live = rfifo("audit", "--queue", "day", "--url", service.url, "--token", TOKENS["viewer"], "--json")
    archived = rfifo("audit", "--queue", "day", "--archive", str(archive), "--json")

    completed = {event["trip_id"]: event["driver_id"] for event in log if event["type"] == "trip_completed"}
    assert completed == {
        trip_id: driver_id
        for trip_id, (stage, driver_id) in expected["trips"].items()
        if stage == "completed"
    }
    assert any(event["type"] == "checkpoint" for event in log)
    for audit in (live, archived):
        assert audit.returncode == 0, audit.stdout + audit.stderr
        assert json.loads(audit.stdout)["offers"] == sum(event["type"] == "offer_made" for event in log)
