"""Runs the backup and restore commands of the manual."""

import json
import os
import re
import subprocess
import sysconfig

from tests.support.in_process import rfifo
from tests.support.programs import environment, need_program
from tests.support.servers.receiver import Receiver
from tests.support.service import Service, refusal
from tests.support.waiting import until
from tests.system.deploy.servers import compose_redis
from tests.system.deploy.shipped import manual_section

PASSWORD = "for-this-test"


def commands_under(heading):
    return re.findall(r"```sh\n(.*?)```", manual_section("operate/backups.md", heading), re.DOTALL)


def run(commands, folder, **variables):
    shell = ["sh", "-euc", commands]
    variables["PATH"] = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    result = subprocess.run(shell, cwd=folder, env=environment(**variables), capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def fill(service):
    """Leaves one trip matched, and one on offer to Ben. Returns the queue's events."""
    queue = service.new_queue("kept", live=False, mechanism="strict_fifo", offer_seconds=600)
    queue.join("ana", "dee", "ben", "cleo")
    queue.post("/drivers/ana/rejoin")
    queue.answer(queue.request(trip_id="fetching")["offer"], "accept")
    queue.request(trip_id="driven", rider_id="rosa")
    return queue.events()


def drive(service):
    """What the backup will not know. Returns the offer that Ben took."""
    queue = service.queue("kept")
    offer = queue.trip("driven")["offer"]
    queue.answer(offer, "accept")
    assert queue.post("/trips/driven/start").is_success
    return offer


def check_restored(service, events, printed, offer):
    queue = service.queue("kept")
    rows = [line.split() for line in printed.splitlines()]
    assert ["driven", "searching", "rosa"] in rows
    assert ["fetching", "matched", "dee"] in rows
    assert [each["paused"] for each in service.http.get("/v1/queues").json()["items"]] == [True, True]
    assert queue.line() == ["ben", "cleo", "ana"]
    assert queue.events()[: len(events)] == events
    assert refusal(queue.post(f"/offers/{offer['offer_id']}/accept")) == (409, "offer_withdrawn")

    for step in ("/trips/driven/cancel", "/trips/fetching/start", "/resume"):
        assert queue.post(step).is_success
    assert [each["driver_id"] for each in queue.events("offer_made", trip_id="driven")] == ["ben"]
    assert queue.answer(queue.request()["offer"], "accept")["status"] == "matched"
    audited = rfifo("audit", "--url", service.url, "--queue", "kept")
    assert (audited.returncode, "a backup was restored" in audited.stdout) == (0, True)


def test_the_embedded_server(tmp_path):
    back_up, restore = commands_under("The embedded server")
    with Service(tmp_path, data_dir=tmp_path / "data") as service:
        events = fill(service)
        service.stop()
        run(back_up, tmp_path, DATA_DIR=tmp_path / "data")

        service.start()
        offer = drive(service)
        service.new_queue("later")
        assert "Another rfifo is using" in rfifo("recover", "--data-dir", tmp_path / "data").stderr
        service.stop()

        printed = run(restore, tmp_path, DATA_DIR=tmp_path / "data")
        service.start()
        check_restored(service, events, printed, offer)
        assert service.queue("later").get().status_code == 404


def test_an_outside_server(tmp_path):
    need_program("redis-cli")
    back_up, restore, recover = commands_under("An outside server")
    with (
        compose_redis(tmp_path, PASSWORD) as store,
        Receiver() as receiver,
        Service(tmp_path, redis_url=store.url, **receiver.settings) as service,
    ):
        events = fill(service)
        run(back_up, tmp_path, REDIS_HOST="127.0.0.1", REDIS_PORT=store.port, REDISCLI_AUTH=PASSWORD)

        offer, queue = drive(service), service.queue("kept")
        forgotten = queue.events()[-1]
        until(lambda: forgotten in receiver.events("kept"))
        assert "service is running" in rfifo("recover", "--redis-url", store.url).stderr
        assert not queue.get().json()["paused"]
        folder = store.client.config_get("dir")["dir"]
        service.stop()
        store.stop()
        assert "run this again" in rfifo("recover", "--redis-url", store.url).stderr

        run(restore, tmp_path, REDIS_DIR=folder)
        store.start()
        printed = run(recover, tmp_path, RFIFO_REDIS_URL=store.url)
        again = json.loads(rfifo("recover", "--json", RFIFO_REDIS_URL=store.url).stdout)
        assert [trip["trip_id"] for trip in again["queues"][0]["trips"]] == ["driven", "fetching"]
        service.start()
        check_restored(service, events, printed, offer)
        assert service.metric("rfifo_store_unsafe") == 0

        # Those who followed the log into the forgotten part are told too.
        (mark,) = queue.events("backup_restored")
        assert mark["last_seq"] == events[-1]["seq"]
        assert mark in queue.events(cursor=forgotten["id"])
        until(lambda: mark in receiver.events("kept"))


def test_recovering_the_wrong_place_is_no_success(tmp_path, own_redis):
    for flags, cause in (
        (["--data-dir", tmp_path], "no data"),
        (["--redis-url", own_redis.url], "no queues"),
    ):
        result = rfifo("recover", *flags)
        assert (result.returncode, cause in result.stderr) == (2, True)
