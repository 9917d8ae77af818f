"""A queue in a format that a release lacks is closed to it, and it goes on serving the others."""

import pytest

from tests.compatibility.added_keys import DECLARED, FIRST_FORMAT_LIMITS, RULES_USING
from tests.compatibility.release.releases import FIRST
from tests.compatibility.upgrade.comparing import differences
from tests.compatibility.upgrade.queues import INSIDE
from tests.support.service import refusal

pytestmark = pytest.mark.timeout(func_only=True)

# Nothing runs out, and no plan is due, while a test runs.
_RULES = {"bins": [[1, 1], [2, 2]], "offer_seconds": 600, "replan_seconds": 600}


def check_refused(on_old, on_new, offer):
    before = on_new.events(), on_new.line(), on_new.get().json()["rules"]
    replies = [
        on_old.get("/drivers/a"),
        on_old.post("/drivers/d/join", **INSIDE),
        on_old.post("/drivers/a/leave"),
        on_old.post("/trips", destination="loop", earnings=30),
        on_old.post(f"/offers/{offer['offer_id']}/accept"),
        on_old.put(**_RULES),
        on_old.http.delete(on_old.path, params={"force": "true"}),
    ]
    assert [refusal(reply) for reply in replies] == [(503, "newer_format")] * len(replies)
    assert (on_new.events(), on_new.line(), on_new.get().json()["rules"]) == before


def check_served(on_old, on_new, offer):
    assert differences(on_old.get().json()["rules"], on_new.get().json()["rules"]) == []
    on_old.answer(offer, "accept")
    assert on_new.trip(offer["trip_id"])["status"] == "matched"


def changed_by_main(replicas, name, rules):
    """A queue that the release made, as each version sees it, and an open offer."""
    on_old, on_new = replicas.old.new_queue(name, **_RULES), replicas.new.queue(name)
    on_old.join("a")
    changed = on_new.put(**_RULES | rules)
    assert changed.status_code == 200, changed.text
    return on_old, on_new, on_new.request()["offer"]


@pytest.mark.parametrize(("path", "number"), DECLARED)
def test_an_added_key_closes_its_queue_only_to_a_release_without_its_format(replicas, released, path, number):
    name = f"{path}-{number}"
    scene = changed_by_main(replicas, name, RULES_USING[path, number])

    assert replicas.stored_format(name) == number
    (check_served if number <= released.format else check_refused)(*scene)


@pytest.mark.parametrize("switch", ["close", "freeze"])
def test_a_pause_with_a_switch_closes_its_queue_to_a_release_and_one_without_does_not(replicas, switch):
    on_old, on_new, offer = changed_by_main(replicas, switch, {})
    assert on_new.post("/pause", **{switch: False}).is_success
    assert (replicas.stored_format(switch), on_old.get().json()["paused"]) == (1, True)

    assert on_new.post("/pause", **{switch: True}).is_success
    assert replicas.stored_format(switch) == 3
    check_refused(on_old, on_new, offer)
    assert refusal(on_old.post("/resume")) == (503, "newer_format")


def test_every_release_serves_the_largest_values_of_the_first_format(replicas):
    scene = changed_by_main(replicas, "limits", FIRST_FORMAT_LIMITS)

    assert replicas.stored_format("limits") == 1
    check_served(*scene)


@pytest.mark.parametrize("released", [FIRST], ids=str, indirect=True)
def test_a_closed_queue_keeps_its_held_yes_and_stays_closed_while_others_are_served(replicas):
    closed, plain = (replicas.old.new_queue(name, **_RULES) for name in ("changed", "plain"))
    closed.join(*"abc")
    queue = replicas.new.queue("changed")
    assert queue.put(**_RULES, overlap=True).status_code == 200
    assert (replicas.stored_format("changed"), replicas.stored_format("plain")) == (2, 1)
    first, second = queue.request(trip_id="t")["offers"]
    queue.answer(second, "accept")

    check_refused(closed, queue, first)

    plain.join("e")
    assert plain.answer(plain.request()["offer"], "accept")["status"] == "matched"
    assert replicas.old.is_ready()

    queue.answer(first, "decline")
    assert (queue.trip("t")["driver_id"], queue.line()) == ("b", list("ac"))
    assert queue.put(**_RULES).status_code == 200
    assert refusal(closed.get("/drivers/a")) == (503, "newer_format")
