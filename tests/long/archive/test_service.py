"""Real services copy each event once, whatever happens to them, to Redis and to the store."""

import random
import resource
import secrets
import time

import pytest

from rfifo.archive.files import unpack
from rfifo.archive.history import histories_of
from rfifo.archive.signatures import is_signed_by, key_id
from rfifo.archive.stores import open_store
from rfifo.dispatch.store.keys import DELETED_KEY
from tests.long.failures.callers import answered, steady_joins
from tests.support.history.copying import archived_events, files_of, new_signing_key
from tests.support.servers.failover import proxied_group
from tests.support.servers.lossy_proxy import LossyProxy
from tests.support.servers.s3 import s3_variables
from tests.support.service import SECRET, Service
from tests.support.waiting import until

OFTEN = {"archive_seconds": 0.1}
NEVER = {"archive_seconds": 3600}


def await_whole(address, queue):
    until(lambda: archived_events(address, queue.name) == queue.events(), 60, 0.2)


def history_of(address, queue):
    [history] = until(lambda: histories_of(open_store(str(address)), queue.name))
    return history


def links_of(address, queue):
    return [file.link for file in files_of(history_of(address, queue))]


def test_two_replicas_that_are_killed_in_turn_and_given_a_new_key(tmp_path, redis, address):
    key_file, chance = tmp_path / "signing.pem", random.Random(1)
    public_keys = [new_signing_key(key_file)]
    settings = {"redis_url": redis.url, "archive": address, "signing_key": key_file, **OFTEN}
    with (
        Service(tmp_path, redis_url=redis.url) as plain,
        Service(tmp_path, **settings) as first,
        Service(tmp_path, **settings) as second,
    ):
        queue = plain.new_queue(capacity=100_000)
        with steady_joins(queue):
            until(lambda: len(links_of(address, queue)) > 5, 60, 0.2)
            public_keys.append(new_signing_key(key_file))
            for replica in (first, second):
                with replica.killed():
                    time.sleep(chance.uniform(0, 0.3))
        queue.join("last")
        await_whole(address, queue)

    history, keys, signers = history_of(address, queue), {key_id(key): key for key in public_keys}, []
    for link in links_of(address, queue):
        opened = unpack(history.store.read(link.path))
        assert is_signed_by(keys[link.key_id], opened.signature, opened.link_json)
        assert (link.gap, link.fork_after) == (0, None)
        signers.append(link.key_id)
    assert [signers[0], signers[-1]] == list(keys)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_busy_queue_is_copied_as_it_fills_and_the_rest_at_a_clean_stop(tmp_path, workers):
    with Service(tmp_path, archive="archive", workers=workers, **NEVER) as service:
        queue = service.new_queue(log_length=200)
        history_of(tmp_path / "archive", queue)
        queue.join(*(f"d{number}" for number in range(420)))
        queue.join("last")
        log = queue.events()
    archived = archived_events(tmp_path / "archive", queue.name)
    assert archived[0]["seq"] == 1 < log[0]["seq"]
    assert archived[log[0]["seq"] - 1 :][: len(log)] == log
    assert service.process.returncode == 0


def test_a_store_that_hangs_holds_nothing_up_and_later_gets_a_deleted_queues_end(tmp_path, redis, s3, bucket):
    settings = {"redis_url": redis.url, "auth_secret": SECRET}
    archiving = Service(tmp_path, archive=bucket, **settings, **OFTEN)
    with Service(tmp_path, **settings) as plain:
        with s3.frozen(), archiving:
            queues = [archiving.new_queue(replan_seconds=1) for _ in range(10)]
            queue = plain.queue(queues[0].name)
            queue.join("a")
            queue.answer(queue.request()["offer"], "accept")
            log = queue.events()
            assert plain.http.delete(queue.path).status_code == 204
            until(lambda: all(each.get("/plan").json()["version"] > 3 for each in queues[1:]))
            assert archiving.metric("rfifo_archive_lag_seconds", queue=queue.name) > 1
        # A stop that takes too long ends in a kill.
        assert archiving.process.returncode == 0
        assert "Stopping before all events are archived" in archiving.log

    with Service(tmp_path, archive=bucket, **settings):
        until(lambda: not redis.client.exists(DELETED_KEY), 60)
    *events, end = archived_events(bucket, queue.name)
    assert (events[: len(log)], end["type"], end["by"]) == (log, "queue_deleted", "tests")
    assert redis.client.keys(f"*:{queue.name}:*") == []


def test_replies_of_the_store_that_are_lost_and_a_store_that_is_down(tmp_path, s3, bucket, monkeypatch):
    with LossyProxy(s3.port) as proxy:
        for name, value in s3_variables(proxy.port).items():
            monkeypatch.setenv(name, value)
        with Service(tmp_path, archive=bucket, **OFTEN) as service:
            queue = service.new_queue()
            proxy.loses = lambda request: request.startswith(b"PUT ")
            for driver_id in "abc":
                queue.join(driver_id)
                await_whole(bucket, queue)
            assert proxy.lost >= 3
            proxy.heal()
            failures = service.metric("rfifo_archive_failures_total")
            with s3.killed():
                queue.join("d")
                until(lambda: service.metric("rfifo_archive_failures_total") > failures + 2, 60, 0.2)
            await_whole(bucket, queue)


def test_a_full_disk_leaves_no_part_of_a_file(tmp_path, redis):
    archive, unlimited = tmp_path / "archive", resource.RLIM_INFINITY
    with Service(tmp_path, redis_url=redis.url, archive=archive, **OFTEN) as service:
        queue = service.new_queue()
        await_whole(archive, queue)
        # There is room for its own log, and for the start of the next file.
        resource.prlimit(service.process.pid, resource.RLIMIT_FSIZE, (4000, unlimited))
        places = [{"name": secrets.token_hex(30), "trips_per_minute": 1, "earnings": 9} for _ in range(200)]
        assert queue.put(destinations=places).is_success
        until(lambda: service.metric("rfifo_archive_failures_total", queue=queue.name) > 2)
        assert queue.join("a")["position"] == 1
        assert service.metric("rfifo_archive_lag_seconds", queue=queue.name) > 0
        resource.prlimit(service.process.pid, resource.RLIMIT_FSIZE, (unlimited, unlimited))
        await_whole(archive, queue)
    assert service.log.count("Events could not be archived") == service.log.count("File too large") == 1
    assert list(archive.rglob(".*")) == []


@pytest.mark.parametrize("waits_for", [0, 1])
def test_a_failover_that_loses_events_is_a_fork_unless_the_service_waits_for_replicas(tmp_path, waits_for):
    archive = tmp_path / "archive"
    with (
        proxied_group(tmp_path) as group,
        Service(
            tmp_path, redis_url=group.url, archive=archive, wait_for_replicas=waits_for, **OFTEN
        ) as service,
        Service(tmp_path, redis_url=group.primary.url) as hasty,
    ):
        queue, old, heir = service.new_queue(), group.primary, group.replica
        queue.join("kept")
        await_whole(archive, queue)
        assert old.client.incr("probe") and old.client.wait(1, 20_000)
        # It can no longer copy from the primary.
        old.ask("ACL", "SETUSER", "default", "-psync", "-sync")
        old.ask("CLIENT", "KILL", "TYPE", "replica")
        fork_seq = queue.events()[-1]["seq"]
        hasty.queue(queue.name).join("lost-1", "lost-2")
        if waits_for:
            until(lambda: (service.metric("rfifo_archive_lag_seconds", queue=queue.name) or 0) > 2)
        else:
            await_whole(archive, queue)
        old.kill()
        if waits_for:
            until(lambda: heir.role == "master", 60)
            old.start()
        answered(lambda: queue.post("/drivers/new/join"))
        until(lambda: answered(queue.get) and archived_events(archive, queue.name) == queue.events(), 60, 0.2)

        assert queue.line() == ["kept", "new"]
        forks = [link.fork_after for link in links_of(archive, queue) if link.fork_after is not None]
        assert forks == ([] if waits_for else [fork_seq])
        until(lambda: service.metric("rfifo_archive_forks_total", queue=queue.name) == len(forks))
        assert waits_for or queue.events("checkpoint")[-1]["seq"] > fork_seq
