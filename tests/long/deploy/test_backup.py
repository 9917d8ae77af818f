"""Runs the backup and restore commands of the manual."""

import re
import shutil
import subprocess

from tests.support.programs import environment, need_program
from tests.support.service import Service
from tests.system.deploy.servers import compose_redis
from tests.system.deploy.shipped import manual_section

PASSWORD = "for-this-test"


def commands_under(heading):
    return re.findall(r"```sh\n(.*?)```", manual_section("operate/backups.md", heading), re.DOTALL)


def run(commands, folder, **variables):
    shell = ["sh", "-euc", commands]
    result = subprocess.run(shell, cwd=folder, env=environment(**variables), capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def fill(service):
    """Returns the queue's events."""
    queue = service.new_queue("kept", live=False)
    queue.join("ana", "ben", "cleo")
    queue.post("/drivers/ana/rejoin")
    return queue.events()


def check_restored(service, events):
    queue = service.queue("kept")
    assert queue.line() == ["ben", "cleo", "ana"]
    assert queue.events() == events
    assert queue.answer(queue.request()["offer"], "accept")["status"] == "matched"


def test_the_embedded_server(tmp_path):
    back_up, restore = commands_under("The embedded server")
    with Service(tmp_path, data_dir=tmp_path / "data") as service:
        events = fill(service)
        service.stop()
        run(back_up, tmp_path, DATA_DIR=tmp_path / "data")

        shutil.rmtree(tmp_path / "data")
        service.start()
        service.new_queue("later")
        service.stop()

        run(restore, tmp_path, DATA_DIR=tmp_path / "data")
        service.start()
        check_restored(service, events)
        assert service.queue("later").get().status_code == 404


def test_an_outside_server(tmp_path):
    need_program("redis-cli")
    back_up, restore = commands_under("An outside server")
    with compose_redis(tmp_path, PASSWORD) as store, Service(tmp_path, redis_url=store.url) as service:
        events = fill(service)
        run(back_up, tmp_path, REDIS_HOST="127.0.0.1", REDIS_PORT=store.port, REDISCLI_AUTH=PASSWORD)

        service.queue("kept").post("/drivers/ben/leave")
        folder = store.client.config_get("dir")["dir"]
        service.stop()
        store.stop()

        run(restore, tmp_path, REDIS_DIR=folder)
        store.start()
        service.start()
        check_restored(service, events)
        assert service.metric("rfifo_store_unsafe") == 0
