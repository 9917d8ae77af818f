"""PATCH, If-Match, and the dry run's difference."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.in_process import InProcessService
from tests.support.samples.lots import OHARE, SWAPPED, polygon
from tests.support.service import refusal

FARES = [
    {"name": "near", "trips_per_minute": 3, "earnings": 12},
    {"name": "far", "trips_per_minute": 1, "earnings": 60},
]


def send(queue, method, body, if_match=(), **query):
    headers = [("If-Match", line) for line in if_match]
    return queue.http.request(method, queue.path, json=body, headers=headers, params=query)


def rules_of(queue):
    return queue.get().json()["rules"]


@pytest.mark.parametrize("media_type", ["application/merge-patch+json", "application/json"])
def test_a_patch_changes_only_the_keys_given(service, media_type):
    products = {"xl": {"patience": 4, "live": False}, "pet": {}}
    queue = service.new_queue(
        patience=5, capacity=7, lot=polygon(OHARE), destinations=FARES, products=products
    )
    expected = rules_of(queue) | {"patience": 12, "offer_seconds": 20}
    del expected["products"]["pet"], expected["destinations"][0]
    expected["products"]["xl"]["patience"] = 6
    patch = {"patience": None, "offer_seconds": 20, "destinations": FARES[1:]}
    patch["products"] = {"xl": {"patience": 6}, "pet": None, "never": None}
    reply = service.http.patch(queue.path, content=json.dumps(patch), headers={"Content-Type": media_type})
    assert (reply.status_code, reply.json()["rules"], rules_of(queue)) == (200, expected, expected)


def test_a_lot_can_be_patched_in_any_form_and_a_far_move_needs_force(service):
    queue = service.new_queue(lot=polygon(OHARE))
    queue.join("ana", latitude=41.9995, longitude=-87.885)
    moved = {"lot": {"type": "Feature", "properties": None, "geometry": polygon(SWAPPED)}}
    assert refusal(send(queue, "PATCH", moved)) == (409, "lot_moved")
    assert send(queue, "PATCH", moved, force=True).json()["rules"]["lot"] == polygon(SWAPPED)


@pytest.mark.parametrize(
    ("body", "detail"),
    [
        ('{"patiense": null}', "patiense: unknown key; did you mean patience?"),
        ('{"products": {"xl": {"nothing": null}}}', "products.xl.nothing: unknown key"),
        ('{"patience": "3"}', "patience: "),
        ('{"capacity": NaN}', "capacity: "),
        ('{"drivers_per_minute": 1e999}', "drivers_per_minute: "),
        ('{"mechanism": "strict_fifo"}', "overlap: only mechanism"),
        ('{"lot": "POLYGON ((0 0, 1 1, 1 0, 0 1, 0 0))"}', "lot: the ring"),
        ('{"dry_run": true}', "dry_run: unknown key"),
        ('[{"op": "remove", "path": "/overlap"}]', "body: "),
        ("null", "body: is required"),
        ("", "body: is required"),
    ],
)
def test_a_bad_patch_is_explained_and_changes_nothing(service, body, detail):
    queue = service.new_queue(overlap=True)
    reply = service.http.patch(queue.path, content=body)
    assert refusal(reply) == (422, "invalid_request")
    assert reply.json()["detail"].startswith(detail)
    assert len(queue.events("queue_configured")) == 1


def test_a_patch_makes_no_queue_and_keeps_to_what_a_put_could_bring_back(service, shared_redis):
    assert refusal(send(service.queue("absent"), "PATCH", {})) == (404, "unknown_queue")
    assert not shared_redis.client.hexists("rfifo:queues", "absent")
    many = {"destinations": [FARES[0] | {"name": f"{number:0200}"} for number in range(2000)]}
    queue = service.new_queue(**many)
    assert refusal(send(queue, "PATCH", {"airport": "other"})) == (409, "airport_fixed")
    assert refusal(send(queue, "PATCH", {"products": {"xl": many}})) == (413, "body_too_large")


def test_patches_at_the_same_time_all_hold(service):
    queue, names = service.new_queue(), [f"p{number}" for number in range(6)]
    with ThreadPoolExecutor(len(names)) as threads:
        replies = list(threads.map(lambda name: send(queue, "PATCH", {"products": {name: {}}}), names))
    assert [reply.status_code for reply in replies] == [200] * len(names)
    assert sorted(rules_of(queue)["products"]) == names


@pytest.mark.parametrize("method", ["PUT", "PATCH"])
def test_of_changes_that_name_the_same_rules_one_wins(service, method):
    queue = service.new_queue()
    etag = queue.get().headers["etag"]
    with ThreadPoolExecutor(6) as threads:
        replies = list(threads.map(lambda n: send(queue, method, {"patience": n}, [etag]), range(1, 7)))
    assert sorted(reply.status_code for reply in replies) == [200, *[412] * 5]
    assert rules_of(queue) == next(reply for reply in replies if reply.is_success).json()["rules"]


@pytest.mark.parametrize("method", ["PUT", "PATCH"])
def test_if_match(service, method):
    queue = service.new_queue()
    stale, etag = queue.get().headers["etag"], queue.put(patience=2).headers["etag"]
    queue.join("ana")
    assert stale != etag == queue.get().headers["etag"]
    for lines in ([stale], [f"W/{etag}"], [etag.strip('"')], [""], ['"*"']):
        for dry_run in (True, False):
            reply = send(queue, method, {"patience": 3}, lines, dry_run=dry_run)
            assert refusal(reply) == (412, "precondition_failed"), lines
    for patience, lines in enumerate((["{}"], ["*"], ['"a" , {},"b"'], ["{}", stale]), 3):
        reply = send(queue, method, {"patience": patience}, [line.format(etag) for line in lines])
        assert reply.json()["rules"]["patience"] == patience
        etag = reply.headers["etag"]


def test_a_put_with_if_match_makes_no_queue(service, shared_redis):
    assert refusal(send(service.queue("absent"), "PUT", {}, ["*"])) == (412, "precondition_failed")
    assert not shared_redis.client.hexists("rfifo:queues", "absent")


def test_a_dry_run_shows_what_the_patch_then_does(service):
    queue = service.new_queue(live=False, destinations=FARES, drivers_per_minute=3)
    before, events = queue.get(), queue.events()
    patch = {"destinations": [FARES[0], FARES[1] | {"earnings": 90}], "overlap_margin": 2}
    tried = send(queue, "PATCH", patch, dry_run=True)
    assert (queue.get().json(), queue.events()) == (before.json(), events)
    shown = tried.json()
    assert shown.pop("dry_run")["changes"] == [
        {"path": ["overlap_margin"], "before": 0, "after": 2},
        {"path": ["destinations", "far", "earnings"], "before": 60, "after": 90},
    ]
    assert shown["warnings"] and shown["bins"] != before.json()["bins"]
    assert shown == send(queue, "PATCH", patch, [tried.headers["etag"]]).json()


@pytest.mark.parametrize("method", ["PUT", "PATCH"])
def test_a_files_queue_refuses_a_change_but_previews_it(service, method):
    queue = service.queue("ord")
    before = rules_of(queue)
    assert refusal(send(queue, method, before | {"patience": 3})) == (409, "defined_by_file")
    tried = send(queue, method, before | {"patience": 3}, dry_run=True).json()
    change = {"path": ["patience"], "before": before["patience"], "after": 3}
    assert tried["dry_run"] == {"creates": False, "changes": [change], "defined_by_file": True}
    assert "change the file" in tried["warnings"][0]
    assert rules_of(queue) == before


def test_a_page_of_a_listed_origin_can_patch_and_read_the_etag(shared_redis):
    origin = {"Origin": "https://ops.example"}
    asked = {"Access-Control-Request-Method": "PATCH", "Access-Control-Request-Headers": "if-match"}
    with InProcessService(shared_redis.url, cors_origins=origin["Origin"]) as service:
        assert service.http.options("/v1/queues/ord", headers=origin | asked).status_code == 200
        assert "ETag" in service.queue("ord").get(headers=origin).headers["access-control-expose-headers"]
