"""Each change of rules is a numbered revision, with its author."""

import socket

from rfifo.dispatch.store.log import search
from rfifo.service.schemas import rules
from tests.support.in_process import InProcessService
from tests.support.servers.redis_servers import RedisServer
from tests.support.service import bearer, refusal
from tests.support.waiting import until


def revisions(queue):
    return list(queue.items("/revisions"))


def test_each_change_is_listed_and_logged_and_an_old_one_can_be_put_back(guarded):
    queue = guarded.new_queue(patience=5)
    first = queue.get().json()["rules"]
    for by, patch in [("olga", {"overlap": True}), ("idle", {"overlap": True}), ("idle", {})]:
        guarded.http.patch(queue.path, json=patch, headers=bearer("operator", by))
    assert queue.put(**revisions(queue)[1]["config"]).json()["rules"] == first
    queue.put(**first)

    listed = revisions(queue)
    assert [(each["revision"], each["by"], each["config"], each["changes"]) for each in listed] == [
        (3, "tests", first, [{"path": ["overlap"], "before": True, "after": False}]),
        (2, "olga", first | {"overlap": True}, [{"path": ["overlap"], "before": False, "after": True}]),
        (1, "tests", first, None),
    ]
    for event, revision in zip(queue.events("queue_configured"), reversed(listed), strict=True):
        assert all(event[key] == revision[key] for key in ("revision", "by", "at", "config"))


def test_only_those_who_read_the_log_read_them(guarded):
    queue = guarded.new_queue()
    for role in ("driver", "rider", "platform"):
        assert refusal(queue.get("/revisions", bearer(role, "x"))) == (403, "forbidden")
    assert queue.get("/revisions", bearer("viewer", "x")).status_code == 200


def test_a_queue_that_is_made_anew_starts_again(service):
    queue = service.new_queue()
    queue.put(patience=2)
    service.http.delete(queue.path)
    assert refusal(queue.get("/revisions")) == (404, "unknown_queue")
    queue.put(patience=3)
    assert [(each["revision"], each["by"]) for each in revisions(queue)] == [(1, None)]


def test_a_page_of_large_rules_ends_early_and_the_next_goes_on(service, monkeypatch):
    queue = service.new_queue()
    for patience in range(1, 5):
        queue.put(patience=patience)
    whole = revisions(queue), queue.events()
    assert queue.get("/revisions", limit=3, cursor=5).json() == {"items": whole[0][1:4], "next": "2"}
    for module in (rules, search):
        monkeypatch.setattr(module, "MAX_PAGE_BYTES", 1500)
    assert len(queue.get("/revisions").json()["items"]) == 2
    assert len(queue.get("/events", type="queue_configured").json()["items"]) < 3
    assert (revisions(queue), queue.events()) == whole


def test_a_file_is_the_author_and_loading_it_again_is_no_revision(tmp_path):
    path = tmp_path / "queues.toml"
    path.write_text("[queues.one]\npatience = 5\n[queues.other]\n")
    with RedisServer(tmp_path) as redis:
        with InProcessService(redis.url, config=path) as service:
            path.write_text("[queues.one]\npatience = 6\n[queues.other]\npatience = 12\n")
            until(lambda: len(revisions(service.queue("one"))) == 2)
        with InProcessService(redis.url, config=path) as service:
            authors = [[each["by"] for each in revisions(service.queue(name))] for name in ("one", "other")]
    author = f"{socket.gethostname()}:{path}"
    assert authors == [[author, author], [author]]
