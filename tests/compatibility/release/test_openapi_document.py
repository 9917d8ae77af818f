"""docs/openapi.json is what the service serves, and a client of each release can still use it."""

import json
import os

import pytest

from tests.compatibility.release.api_breaks import breaks
from tests.compatibility.release.openapi import DOCUMENT, served_document
from tests.compatibility.release.releases import FIRST, RELEASES
from tests.support.programs import ROOT, need_program

JOIN = "/v1/queues/{queue}/drivers/{driver_id}/join"


@pytest.fixture
def node():
    if not (ROOT / "node_modules/api-smart-diff").exists():
        (pytest.fail if os.environ.get("REQUIRE_TEST_PROGRAMS") else pytest.skip)("`npm ci` has not been run")
    return need_program("node")


def released(release=FIRST):
    return json.loads((release.records / "openapi.json").read_bytes())


def test_the_committed_document_is_the_one_served(service):
    is_current = DOCUMENT.read_text(encoding="utf-8") == served_document(service)
    assert is_current, "docs/openapi.json is stale. Run `make openapi`."


@pytest.mark.parametrize("release", RELEASES, ids=str)
def test_the_document_breaks_no_client_of_a_release(node, release):
    assert breaks(node, released(release), json.loads(DOCUMENT.read_bytes())) == []


def test_additions_are_not_breaks(node):
    after = released()
    schemas, join = after["components"]["schemas"], after["paths"][JOIN]["post"]
    after["paths"]["/v1/new"] = {"get": {"responses": {"204": {"description": "Done"}}}}
    join["responses"]["202"] = join["responses"]["200"]
    join["requestBody"]["content"]["application/json"]["schema"] = {
        "$ref": "#/components/schemas/PhoneReport"
    }
    schemas["PhoneReport"]["properties"]["new"] = schemas["Driver"]["properties"]["new"] = {"type": "string"}
    schemas["Driver"]["required"].append("new")
    schemas["Driver"]["properties"]["reason"]["anyOf"][0]["enum"] = ["left", "removed"]
    schemas["QueueConfig"]["properties"]["patience"] |= {"maximum": 10**6, "description": "New words"}
    schemas["QueueConfig"]["properties"]["mechanism"]["enum"].insert(0, "new")
    assert breaks(node, released(), after) == []


def test_a_break_is_found_behind_a_spelling_for_generators(node):
    after = json.loads(DOCUMENT.read_bytes())
    schemas = after["components"]["schemas"]
    schemas["TripWaiting"]["required"].remove("seq")
    schemas["QueueConfig"]["properties"]["patience"]["x-default"] = 3
    places = {"/".join(change.split("/")[-2:]) for change in breaks(node, released(), after)}
    assert places >= {"properties/seq", "patience/default"}


def test_each_kind_of_break_is_found(node):
    after = released()
    schemas = after["components"]["schemas"]
    del after["paths"][JOIN]
    del schemas["Driver"]["properties"]["bin"]
    del schemas["PhoneReport"]["properties"]["latitude"]
    schemas["Driver"]["properties"]["queue_length"]["type"] = "string"
    schemas["TripRequest"]["required"].append("rider_id")
    schemas["QueueConfig"]["properties"]["patience"]["maximum"] = 2
    schemas["Reason"]["properties"]["reason"]["enum"] = ["only this"]
    places = {"/".join(change.split("/")[-2:]) for change in breaks(node, released(), after)}
    assert places == {
        *("join/post", "properties/bin", "properties/latitude", "queue_length/type"),
        *("required/1", "patience/maximum", "enum/0"),
    }
