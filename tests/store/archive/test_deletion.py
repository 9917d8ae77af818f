"""A deleted queue's log is kept for the archives that are on, and no longer."""

import pytest

from rfifo.archive.history import histories_of
from rfifo.archive.stores import Folder
from rfifo.dispatch.store.keys import ARCHIVES_KEY, DELETED_KEY
from tests.support.history.copying import Copying, as_served, audited, standing_events
from tests.support.store import refused

WEEK_MS = 7 * 86_400_000


@pytest.fixture
async def turn_on(store):
    async def turn_on(queue, folder):
        worker = Copying(queue, folder)
        await store.catalog.registry.archives(own=worker.target.id)
        return worker

    yield turn_on
    for key in (ARCHIVES_KEY, DELETED_KEY):
        await store.client.command("UNLINK", key)


async def delete(queue):
    queue.store.queues.clear()
    await queue.store.catalog.delete(queue.name, force=True, by="olga")


async def finish(worker):
    with refused("unknown_queue"):
        await worker.catch_up()


async def test_the_history_ends_with_who_deleted_it_though_the_store_was_down(store, folder, turn_on):
    queue = await store.queue("ab")
    worker, log = await turn_on(queue, folder), as_served(await queue.log())
    folder.fault = "refused"
    await delete(queue)
    store.now += 3_600_000
    await worker.catch_up()
    assert await store.catalog.registry.deleted() == {queue.live.keys}
    assert (await worker.cursor.backlog()).lag_seconds == 3600
    kept = [*(key.decode() for key in await store.keys()), DELETED_KEY]
    assert [0 < await store.client.command("PTTL", key) <= WEEK_MS for key in kept] == [True] * 3
    with refused("unknown_queue"):
        await queue.log()

    folder.fault = None
    await finish(worker)
    *events, end = standing_events(worker.history)
    assert (events, end["type"], end["by"]) == (log, "queue_deleted", "olga")
    assert await store.keys() == []


async def test_a_new_queue_of_the_same_name_is_a_new_history(store, folder, turn_on):
    queue = await store.queue("a")
    old = await turn_on(queue, folder)
    await delete(queue)
    store.now += 1000
    await queue.configure()
    new = Copying(queue, folder)
    await new.catch_up(), await finish(old)
    assert len(histories_of(folder, queue.name)) == 2
    assert standing_events(new.history) == as_served(await queue.log())
    assert standing_events(old.history)[-1]["type"] == "queue_deleted"
    await delete(queue), await finish(new)
    report = audited(new.history)
    assert (report.faults, report.notes) == ([], [])
    assert [each.name for each in report.histories] == [old.history.name, new.history.name]


async def test_a_deletion_that_was_cut_short_does_not_let_a_new_queue_write_to_the_kept_log(
    store, folder, turn_on
):
    queue = await store.queue("a")
    worker, keys = await turn_on(queue, folder), queue.live.keys
    await queue.live.maintenance.delete(force=True, archives=[worker.target.id])
    # Its mark has expired.
    await store.client.command("UNLINK", keys.queue)
    await queue.configure()
    assert queue.live.keys != keys
    assert await store.catalog.registry.deleted() == {keys}
    await finish(worker)
    assert standing_events(worker.history)[-1]["type"] == "queue_deleted"
    last = Copying(queue, folder)
    await delete(queue), await finish(last)


async def test_the_log_waits_for_every_archive(store, folder, turn_on, tmp_path):
    queue = await store.queue("a")
    first, second = await turn_on(queue, folder), await turn_on(queue, Folder(tmp_path / "other"))
    await delete(queue)
    await first.catch_up(), await finish(second)
    assert standing_events(first.history) == standing_events(second.history)


async def test_nothing_is_kept_of_a_queue_that_does_not_export(store, folder, turn_on):
    queue = await store.queue("a", export=False)
    await turn_on(queue, folder), await delete(queue)
    assert await store.keys() == []


async def test_nothing_is_kept_once_the_archive_has_been_off_for_an_hour(store, folder, turn_on):
    queue = await store.queue("a")
    worker = await turn_on(queue, folder)
    heard_at = float(await store.client.command("ZSCORE", ARCHIVES_KEY, worker.target.id))
    await store.client.command("ZADD", ARCHIVES_KEY, int(heard_at) - 3_600_000, worker.target.id)
    await delete(queue)
    assert (await store.keys(), await store.catalog.registry.deleted()) == ([], set())
