"""Redis takes back events that were archived, and uses their numbers again."""

import pytest
import redis

from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.log.entries import unbroken_run
from tests.support.history.copying import (
    INTERVAL_SECONDS,
    Copying,
    as_served,
    faults_of,
    files_of,
    standing_events,
)
from tests.support.store import Store


class Scene:
    def __init__(self, queue, server, folder):
        self.queue, self.server, self.worker = queue, server, Copying(queue, folder)

    def backup(self):
        return {key: self.server.dump(key) for key in self.keys()}

    def restore(self, backup):
        self.server.delete(*self.keys())
        for key, dump in backup.items():
            self.server.restore(key, 0, dump)

    def keys(self):
        return self.server.keys(f"*{self.queue.store.airport}*")

    async def join(self, driver_ids):
        for driver_id in driver_ids:
            self.queue.store.now += INTERVAL_SECONDS * 1000
            await self.queue.join(driver_id)

    async def archive(self, driver_ids=""):
        await self.join(driver_ids)
        await self.worker.catch_up()

    async def last_seq(self):
        return (await self.queue.log())[-1]["seq"]

    async def forks(self):
        """Fails unless what stands in the archive is the log."""
        assert standing_events(self.worker.history) == as_served(await self.queue.log())
        links = [file.link for file in files_of(self.worker.history)]
        return [link.fork_after for link in links if link.fork_after is not None]


@pytest.fixture
async def scene(valkey, folder):
    store = Store(Client(Address.parse(valkey)))
    with redis.Redis.from_url(valkey) as server:
        queue = await store.queue("a")
        yield Scene(queue, server, folder)
        await store.catalog.delete(queue.name, force=True)
    await store.client.close()


@pytest.mark.parametrize("since", ["", "x", "xyz", "uvwxyz"], ids=lambda since: f"{len(since)} new events")
@pytest.mark.parametrize("reuses_ids", [False, True])
async def test_a_fork_is_recorded_where_it_lies_and_a_checkpoint_follows(scene, since, reuses_ids):
    if reuses_ids:
        # As on a server whose clock is behind the log's.
        scene.server.execute_command("XSETID", scene.queue.live.keys.log, "9000000000000-0")
    await scene.archive("b")
    await scene.join("cd")
    backup, fork_seq = scene.backup(), await scene.last_seq()
    await scene.archive("ef"), await scene.archive("g")
    before = files_of(scene.worker.history)
    scene.restore(backup)
    await scene.archive(since)

    assert await scene.forks() == [fork_seq]
    assert files_of(scene.worker.history)[: len(before)] == before
    assert faults_of(scene.worker.history) == [("fork", fork_seq + 1)]
    assert [event["type"] for event in await scene.queue.log()][fork_seq + len(since) :] == ["checkpoint"]
    assert (await scene.worker.cursor.backlog()).forks == 1
    if reuses_ids:
        assert (await scene.queue.log())[fork_seq]["id"] == before[1].events[2]["id"]


async def test_a_fork_is_found_on_an_idle_queue_whose_cursor_went_back_with_its_log(scene):
    await scene.archive("b")
    backup, fork_seq = scene.backup(), await scene.last_seq()
    await scene.archive("c")
    scene.restore(backup)
    await scene.archive()
    assert await scene.forks() == [fork_seq]


async def test_a_backup_of_what_a_fork_took_back_is_a_second_fork(scene):
    await scene.archive("b")
    early, fork_seq = scene.backup(), await scene.last_seq()
    await scene.archive("cde")
    late = scene.backup()
    for backup in (early, late):
        scene.restore(backup)
        await scene.archive("x")
    assert await scene.forks() == [fork_seq, fork_seq]


async def test_a_backup_from_before_all_that_is_archived_is_copied_whole(scene):
    backup = scene.backup()
    await scene.join("bcd")
    scene.server.xtrim(scene.queue.live.keys.log, 1, approximate=False)
    await scene.archive()
    scene.restore(backup)
    await scene.archive()
    assert await scene.forks() == [0]


async def test_a_store_that_takes_no_writes_does_not_get_a_checkpoint_for_each_try(scene, folder):
    backup = scene.backup()
    await scene.archive("b")
    scene.restore(backup)
    folder.fault = "refused"
    await scene.archive("x"), await scene.archive("y")
    folder.fault = None
    await scene.archive()
    assert (len(await scene.forks()), len(await scene.queue.log("checkpoint"))) == (1, 1)


async def test_a_failover_between_two_reads_does_not_join_two_logs(scene, monkeypatch):
    monkeypatch.setattr("rfifo.dispatch.store.log.entries._MOST_ENTRIES", 5)
    runner, early = scene.queue.live.maintenance.runner, scene.backup()
    await scene.join("bcdef")
    first_log, first = await scene.queue.log(), scene.backup()
    scene.restore(early)
    await scene.join("uvwxyz")
    second, command = scene.backup(), runner.client.command
    scene.restore(first)

    async def then_fail_over(*words):
        reply = await command(*words)
        scene.restore(second)
        return reply

    with monkeypatch.context() as patch:
        patch.setattr(runner.client, "command", then_fail_over)
        run = await unbroken_run(runner, "-", "+", 100, 10**6)
    assert [entry.id.decode() for entry in run] == [event["id"] for event in first_log[:5]]
