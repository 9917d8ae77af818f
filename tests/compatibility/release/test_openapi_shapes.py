"""The document has none of the valid schemas that generators are known to get wrong."""

import json

import pytest

from tests.compatibility.release.openapi import DOCUMENT


def union_members(schema):
    members = [each for each in schema.get("anyOf", ()) if each != {"type": "null"}]
    return members if len(members) > 1 else []


def merges_objects(schema):
    return {"$ref" in each for each in union_members(schema)} == {True}


def has_a_bare_object(schema):
    return any(each.get("type") == "object" for each in union_members(schema))


FAULTS = {
    "has an unnamed object in a union": has_a_bare_object,
    "has objects in an anyOf, which would be merged": merges_objects,
    "can only be null": lambda schema: schema.get("type") == "null",
    "has a default that is not a scalar": lambda schema: isinstance(schema.get("default"), dict | list),
    "would become a map of anything": lambda schema: "patternProperties" in schema,
    "is a tuple, which would become a list of anything": lambda schema: "prefixItems" in schema,
}


def schemas_in(node, path=""):
    """Each object, with its path. Null beside another type is how a field is made nullable."""
    if isinstance(node, list):
        for index, item in enumerate(node):
            if item != {"type": "null"} or len(node) == 1:
                yield from schemas_in(item, f"{path}/{index}")
    elif isinstance(node, dict):
        yield path, node
        for key in node.keys() - {"example", "examples"}:
            yield from schemas_in(node[key], f"{path}/{key}")


@pytest.mark.parametrize("fault", FAULTS)
def test_no_schema(fault):
    document = json.loads(DOCUMENT.read_bytes())
    assert [path for path, schema in schemas_in(document) if FAULTS[fault](schema)] == []


def test_a_draw_is_too_wide_for_a_generators_plain_integer():
    found = schemas_in(json.loads(DOCUMENT.read_bytes()))
    integers = [each for path, each in found if "/properties/draw" in path and each.get("type") == "integer"]
    assert {each.get("format") for each in integers} == {"int64"}
