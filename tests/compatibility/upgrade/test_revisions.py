"""The revisions stay true while a published version changes the rules too."""

from tests.support.servers.redis_servers import RedisServer
from tests.support.service import SECRET, Service, refusal
from tests.support.waiting import until


def listed(queue):
    items = queue.items("/revisions")
    return [(each["revision"], each["by"], each["config"]["patience"], each["inherited"]) for each in items]


def test_an_old_replicas_changes_are_inherited_and_its_deletion_leaves_nothing(tmp_path, release):
    with RedisServer(tmp_path) as redis:
        settings = {"redis_url": redis.url, "auth_secret": SECRET}
        with Service(tmp_path, command=release.serve, **settings) as old:
            theirs = old.new_queue("shared", patience=1)
            with Service(tmp_path, **settings) as new:
                ours = new.queue("shared")
                assert ours.put(patience=1).is_success
                assert [each["at"] for each in ours.items("/revisions")] == [theirs.events()[0]["at"]]
                etag = ours.put(patience=2).headers["etag"]
                for patience in (3, 4):
                    theirs.put(patience=patience)
                    assert ours.get().json()["rules"]["patience"] == patience
                stale = new.http.patch(ours.path, json={}, headers={"If-Match": etag})
                assert refusal(stale) == (412, "precondition_failed")
                assert new.http.patch(ours.path, json={"patience": 5}).is_success

                expected = [
                    (n, "tests" if n in (2, 5) else None, n, n not in (2, 5)) for n in range(5, 0, -1)
                ]
                assert listed(ours) == expected
                logged = [each["config"]["patience"] for each in ours.events() if "revision" in each]
                assert logged == [1, 2, 3, 4, 5]
                assert theirs.join("ana")["position"] == 1
                assert [each["id"] for each in theirs.events()] == [each["id"] for each in ours.events()]

                assert old.http.delete(theirs.path, params={"force": True}).status_code == 204
                until(
                    lambda: (
                        not [key for key in redis.client.keys("*:shared:*") if redis.client.ttl(key) == -1]
                    )
                )
