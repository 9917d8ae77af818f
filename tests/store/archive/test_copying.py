"""Each event is archived once, in time, whatever happens to the workers or the store."""

import asyncio
import shutil
import threading

import pytest

from rfifo.archive.errors import StoreFailed
from rfifo.archive.stores import Folder, open_store
from rfifo.dispatch.store.log.archive_cursor import Turn
from rfifo.service.archiving.threads import StoreThreads
from tests.support.history.copying import (
    INTERVAL_SECONDS,
    Copying,
    as_served,
    faults_of,
    files_of,
    standing_events,
)

INTERVAL_MS = INTERVAL_SECONDS * 1000
DAY_MS = 86_400_000


async def is_whole(worker, queue):
    return standing_events(worker.history) == as_served(await queue.log())


async def churn(queue, events):
    for _ in range(events // 2):
        await queue.join("passer-by"), await queue.leave("passer-by")


async def test_what_the_log_holds_is_copied_at_once_and_later_events_within_the_interval(store, folder):
    queue = await store.queue("ab")
    await queue.declined_by_all()
    worker = Copying(queue, folder)
    await worker.catch_up()
    assert await is_whole(worker, queue)
    assert any("draws" in event for event in standing_events(worker.history))

    await queue.join("c")
    store.now += INTERVAL_MS - 2000
    assert await worker.catch_up() == 2
    assert (len(files_of(worker.history)), await worker.cursor.backlog()) == (1, (58, 0, 0, 0))
    store.now += 2000
    await worker.catch_up()
    assert await is_whole(worker, queue)
    assert (await worker.cursor.backlog()).lag_seconds == 0


async def test_a_revision_is_copied_with_its_number_author_and_whole_config(store, folder):
    queue = await store.queue()
    changed = queue.live.config.changed(patience=3)
    await store.catalog.put(queue.name, changed, by="olga")
    worker = Copying(queue, folder)
    await worker.catch_up()
    *_, last = (each for each in standing_events(worker.history) if each["type"] == "queue_configured")
    assert (last["revision"], last["by"], last["config"]) == (2, "olga", changed.model_dump(mode="json"))


async def test_a_busy_queue_is_copied_before_its_log_is_trimmed(store, folder):
    queue = await store.queue(log_length=40)
    worker = Copying(queue, folder)
    for _ in range(25):
        await churn(queue, 10)
        await queue.wait(0)
        await worker.catch_up()
    assert (await queue.log())[0]["seq"] > 1
    assert [event["seq"] for event in standing_events(worker.history)][:240] == list(range(1, 241))


@pytest.mark.parametrize(("limit", "value", "longest"), [("_FILE_EVENTS", 8, 8), ("_FILE_BYTES", 1, 2)])
async def test_a_long_log_goes_into_files_of_bounded_size(store, folder, monkeypatch, limit, value, longest):
    monkeypatch.setattr(f"rfifo.service.archiving.seam.{limit}", value)
    monkeypatch.setattr("rfifo.dispatch.store.log.entries._MOST_ENTRIES", 3)
    queue = await store.queue()
    await churn(queue, 30)
    worker = Copying(queue, folder)
    await worker.catch_up()
    assert await is_whole(worker, queue)
    assert max(len(file.events) for file in files_of(worker.history)) == longest


@pytest.mark.parametrize("fault", ["refused", "lost"])
async def test_a_store_that_fails_for_an_hour_gets_each_event_once(store, folder, fault):
    queue = await store.queue("a")
    worker, folder.fault = Copying(queue, folder), fault
    for driver_id in "bcd":
        await queue.join(driver_id)
        store.now += 1_200_000
        assert 0 < await worker.catch_up() < INTERVAL_SECONDS
    backlog = await worker.cursor.backlog()
    assert (backlog.lag_seconds, backlog.failures) == (3600 if fault == "refused" else 1200, 3)
    folder.fault = None
    await worker.catch_up()
    assert await is_whole(worker, queue)
    assert await worker.cursor.backlog() == (0, 3, 0, 0)


async def test_a_worker_that_cannot_reach_the_store_leaves_it_to_another(store, folder):
    queue = await store.queue("a")
    folder.fault = "refused"
    await Copying(queue, folder).catch_up()
    other = Copying(queue, open_store(folder.address))
    await other.catch_up()
    assert await is_whole(other, queue)


async def test_a_dead_workers_lease_runs_out_even_if_the_clock_steps_back(store, folder):
    queue = await store.queue("a")
    worker = Copying(queue, folder)
    for step_ms in (5000, -3_600_000):
        await queue.rejoin("a")
        assert isinstance(await worker.cursor.take("the dead", INTERVAL_SECONDS, known_seq=None), Turn)
        heir = Copying(queue, folder)
        assert await heir.catch_up() == 5
        assert not await is_whole(heir, queue)
        store.now += step_ms
        await heir.catch_up()
        assert await is_whole(heir, queue)


async def test_workers_who_heed_no_lease_still_copy_each_event_once(store, folder):
    queue = await store.queue()
    workers = [Copying(queue, folder) for _ in range(3)]
    for _ in range(5):
        await queue.join("a")
        await asyncio.gather(churn(queue, 4), *(each.copier.step(stopping=True) for each in workers))
    await workers[0].copier.step(stopping=True)
    assert await is_whole(workers[0], queue)
    assert {file.link.fork_after for file in files_of(workers[0].history)} == {None}


async def test_a_cursor_that_is_lost_repeats_nothing(store, folder):
    queue = await store.queue("a")
    worker = Copying(queue, folder)
    await worker.catch_up()
    await store.client.command("UNLINK", f"{queue.live.keys.queue}:outbox")
    await queue.join("b")
    await worker.catch_up()
    assert await is_whole(worker, queue)


async def test_a_gap_is_recorded_and_counted_once_and_a_checkpoint_follows(store, folder):
    queue = await store.queue("a", log_length=10)
    worker = Copying(queue, folder)
    await worker.catch_up()
    last_seq = standing_events(worker.history)[-1]["seq"]
    await churn(queue, 240)
    missed = (await queue.log())[0]["seq"] - last_seq - 1
    # The second and the third both find the file with the gap at the archive's end.
    for folder.fault in ("lost", "refused", None):
        await worker.catch_up()

    assert [file.link.gap for file in files_of(worker.history)] == [0, missed, 0]
    assert faults_of(worker.history) == [("gap", last_seq + 1)]
    assert [event["type"] for event in files_of(worker.history)[-1].events] == ["checkpoint"]
    assert (await worker.cursor.backlog()).trimmed_events == missed > 0


@pytest.mark.parametrize("is_down_at_first", [False, True])
async def test_only_what_is_trimmed_once_the_archive_is_on_is_a_gap(store, folder, is_down_at_first):
    queue = await store.queue(log_length=10)
    worker = Copying(queue, folder)
    if is_down_at_first:
        folder.fault = "refused"
        await worker.catch_up()
    await churn(queue, 240)
    folder.fault = None
    await worker.catch_up()
    link = files_of(worker.history)[0].link
    assert link.first.seq > 1
    assert link.gap == (link.first.seq - 1 if is_down_at_first else 0)
    assert standing_events(worker.history)[-1]["type"] == "checkpoint"


async def test_each_address_gets_every_event_and_an_emptied_one_starts_again(store, folder, tmp_path):
    queue = await store.queue("a")
    workers = [Copying(queue, folder), Copying(queue, Folder(tmp_path / "other"))]
    for driver_id in "bc":
        await queue.join(driver_id)
        store.now += INTERVAL_MS
        for worker in workers:
            await worker.catch_up()
            assert await is_whole(worker, queue)
        shutil.rmtree(folder.address)
    assert [len(files_of(worker.history)) for worker in workers] == [0, 2]


async def test_a_queue_that_does_not_export_is_left_alone_until_it_does(store, folder):
    queue = await store.queue("a", export=False)
    worker = Copying(queue, folder)
    store.now += INTERVAL_MS
    await worker.cursor.checkpoint(), await worker.catch_up(), await worker.copier.step(stopping=True)
    assert (folder.names_in(""), await queue.log("checkpoint")) == ([], [])
    assert (await worker.cursor.backlog()).lag_seconds == 0
    await queue.configure()
    await worker.catch_up()
    assert await is_whole(worker, queue)


async def test_each_day_starts_with_a_checkpoint_in_a_folder_of_its_own(store, folder):
    queue = await store.queue("ab")
    workers = [Copying(queue, folder), Copying(queue, folder)]
    for _ in range(3):
        waits = {await worker.cursor.checkpoint() for worker in workers}
        await workers[0].catch_up()
        store.now += round(waits.pop() * 1000)
        assert (store.now % DAY_MS, waits) == (0, set())
    files = files_of(workers[0].history)
    assert [[event["type"] for event in file.events] for file in files[1:]] == [["checkpoint"]] * 2
    assert [file.events[-1]["at"][:10] for file in files] == workers[0].history.days()


async def test_a_checkpoint_in_parts_starts_again_for_a_break_and_the_sweeper_ends_it(store, folder):
    queue = await store.queue("abcdefgh")
    await queue.live.maintenance.limit_work(8)
    cursor = Copying(queue, folder).cursor
    await cursor.checkpoint()
    await cursor.checkpoint((await queue.log())[-1]["seq"])
    await queue.wait(0)
    parts = await queue.log("checkpoint_part")
    assert [part["part"] for part in parts][:3] == [1, 1, 2]
    assert parts[-1]["last"]


async def test_a_store_that_hangs_is_given_up_on_and_gets_only_so_many_threads():
    threads, answer = StoreThreads("somewhere", patience_seconds=0.01), threading.Event()
    try:
        failures = await asyncio.gather(
            *(threads.run(answer.wait) for _ in range(33)), return_exceptions=True
        )
    finally:
        answer.set()
    assert all(isinstance(failure, StoreFailed) for failure in failures)
    assert ["no answer in 0.01 s" in str(each) for each in failures] == [True] * 32 + [False]
